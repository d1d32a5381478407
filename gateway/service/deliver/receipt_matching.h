/* receipt_matching.h - a message that an SMPP peer has taken ends as the peer's receipts say. */
#pragma once
#include "gateway/service/deliver/receipt.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "gateway/store/attempts.h"

enum { REMOTE_ID_SIZE = 65, RECEIPT_NO_REFERENCE = -1 };

/* A peer's receipt, with what it left out empty. */
struct peer_receipt {
    char id[REMOTE_ID_SIZE];
    bool id_is_from_text;
    int reference; /* user_message_reference */
    enum receipt_state state;
    char error[12];
    char numbers[2][NUMBER_SIZE]; /* its two addresses, which peers put in either order */
};

/* Pure. Adds a part that was taken to an attempt's trace. Without an id it goes by the
 * user_message_reference that we gave it. */
void receipt_matching_trace_part(json_t **trace, const char *remote_id, int reference);

/* These two take a stored, locked message as it is being settled. The second saves it. */
void receipt_matching_record(struct service *service, const struct message *message,
                             const struct attempt *attempt);
void receipt_matching_await(struct service *service, struct message *message);

/* Applies the receipt, or else stores it for receipt_matching_sweep and returns true. */
bool receipt_matching_receive(struct service *service, const char *peer,
                              enum smpp_receipt_ids id_form, const struct peer_receipt *receipt);
/* Applies the stored receipts that can wait no longer. True when others still wait. */
bool receipt_matching_sweep(struct service *service);
