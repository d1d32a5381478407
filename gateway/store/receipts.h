/* receipts.h - the parts whose receipts we await, and the receipts that came too early. The tables
 * are named after SMPP, and serve every kind of peer. */
#pragma once
#include "gateway/model/peer_receipt.h"
#include "gateway/store/store.h"

/* The message's target has taken this part, counted from 1, under that id. */
void store_await_part(struct store *store, const struct message *message, size_t part,
                      const char *remote_id, int64_t until_ms);

struct awaited_part {
    char message_id[UUID_SIZE];
    int part;
    bool same_id;        /* it was found under one of the receipt's ids, not its guesses */
    bool same_recipient; /* its recipient is one of the receipt's numbers */
};

/* The likeliest part that has no receipt yet. */
bool store_find_awaited(struct store *store, const struct peer_receipt *receipt,
                        struct awaited_part *out);
/* The receipt's detail goes into the message's last attempt. */
void store_note_receipt(struct store *store, const struct awaited_part *part,
                        const struct peer_receipt *receipt);
/* The cause of a part that failed; otherwise CAUSE_NONE until all are delivered. */
enum cause store_awaited_outcome(struct store *store, const char *message_id);
void store_drop_awaited(struct store *store, const char *message_id);
/* An array of the ids of parts whose turn it is to be asked about: each tenant's longest due,
 * then each one's next, and so on. A part is due again later each time, within an hour. */
json_t *store_claim_awaited(struct store *store, const struct peer *peer, int64_t wait_ms,
                            size_t limit);
/* Deletes parts whose wait is over, and returns how many. */
size_t store_forget_awaited(struct store *store, size_t limit);

/* Keeps it until the leases now open on its peer's queue have ended. */
void store_keep_early_receipt(struct store *store, const struct peer_receipt *receipt);
bool store_has_early_receipts(struct store *store);
/* Removes those whose wait is over, oldest first. */
size_t store_take_early_receipts(struct store *store, struct peer_receipt *out, size_t limit);
