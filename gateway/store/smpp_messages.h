/* smpp_messages.h - the parts whose receipts we await, the receipts that came too early, and
 * finding what an SMPP peer submitted. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

/* remote_ids is an array of strings, for the parts up to number parts_done. */
void store_await_parts(struct store *store, const struct message *message, const json_t *remote_ids,
                       unsigned parts_done, int64_t until_ms);

struct awaited_part {
    char message_id[UUID_SIZE];
    int part;
    bool same_id;        /* it was found under one of `ids`, not of `guesses` */
    bool same_recipient; /* its recipient is one of `numbers` */
};

/* The likeliest part that has no receipt yet. The last three are arrays of strings. */
bool store_find_awaited(struct store *store, const char *peer, const json_t *ids,
                        const json_t *guesses, const json_t *numbers, struct awaited_part *out);
/* `detail` goes into the message's last attempt. */
void store_note_receipt(struct store *store, const struct awaited_part *part, enum cause cause,
                        const char *detail);
/* The cause of a part that failed; otherwise CAUSE_NONE until all are delivered. */
enum cause store_awaited_outcome(struct store *store, const char *message_id);
void store_drop_awaited(struct store *store, const char *message_id);
void store_forget_awaited(struct store *store, size_t limit);

/* Keeps it until the leases now open on the queue have ended. */
void store_keep_early_receipt(struct store *store, const char *queue, const json_t *receipt);
/* Removes and returns an array of those whose wait is over. *more: others are left. */
json_t *store_take_early_receipts(struct store *store, size_t limit, bool *more);

/* These two return locked messages. A short id can recur: it then means its latest submission. */
struct messages store_take_by_smpp_id(struct store *store, const char *peer, const char *smpp_id);
/* What the peer submitted to this recipient, and we have not begun to deliver. */
struct messages store_take_pending(struct store *store, const char *peer, const char *recipient);
