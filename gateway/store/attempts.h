/* attempts.h - the record of each try at delivering a message. */
#pragma once
#include "gateway/model/attempt.h"
#include "gateway/store/store.h"

/* As number message->attempts, over the message's channel and to its target. */
void store_insert_attempt(struct store *store, const struct message *message,
                          const struct attempt *attempt);

struct past_attempt { /* it borrows its texts */
    int number;
    int64_t started_ms, ended_ms;
    const char *channel, *port, *cause, *detail;
    bool transliterated, confirmed;
    json_t *trace; /* the caller's to release, or NULL */
};

/* Oldest first. */
struct sql_rows store_list_attempts(struct store *store, const char *message_id);
bool store_next_attempt(struct sql_rows *rows, struct past_attempt *out);
