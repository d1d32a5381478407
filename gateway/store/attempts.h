/* attempts.h - the record of each try at delivering a message. */
#pragma once
#include "gateway/model/attempt.h"
#include "gateway/store/store.h"

/* As number message->attempts, over the message's channel and to its target. */
void store_insert_attempt(struct store *store, const struct message *message,
                          const struct attempt *attempt);
/* An array of objects, oldest first. */
json_t *store_list_attempts(struct store *store, const char *message_id);
