/* receipt_matching.h - a message that a peer has taken ends as the peer's receipts say. */
#pragma once
#include "gateway/model/attempt.h"
#include "gateway/model/peer_receipt.h"
#include "gateway/service/service.h"

/* Pure. Notes in an attempt's trace the id that a peer gave to what it has just taken. */
void receipt_matching_trace_part(json_t **trace, enum peer_kind kind, const char *remote_id);

/* These two take a stored, locked message as it is being settled. The second saves it. */
void receipt_matching_record(struct service *service, const struct message *message,
                             const struct attempt *attempt);
void receipt_matching_await(struct service *service, struct message *message);

/* Applies the receipt. One that fits no part yet is stored, for the scheduler's next sweep. Among
 * parts with the same id, it is for the newest to that recipient which has no receipt yet. */
void receipt_matching_receive(struct service *service, const struct peer_receipt *receipt);
/* Applies the stored receipts that can wait no longer. True when some may be left. */
bool receipt_matching_sweep(struct service *service);

/* For a peer that is polled: a new array of the ids that are due to be asked about. The wait before
 * a part's next turn starts at `wait_ms`, and grows with each. */
json_t *receipt_matching_claim_to_ask(struct service *service, const struct peer *peer,
                                      int64_t wait_ms, size_t limit);
