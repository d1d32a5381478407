/* attempts.h - the record of each try at delivering a message. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

struct attempt {
    enum cause cause;
    int64_t started_ms, ended_ms;
    char port[NAME_SIZE]; /* the span, trunk or bind that carried it */
    char detail[160];     /* the far end's own word, such as "SIP 486"; never the message's text */
    unsigned units_done;  /* of a long message, earlier attempts included */
    bool transliterated;
    bool confirmed; /* by a listener's key */
    bool declined;  /* the listener wants no more spoken calls */
    json_t *trace;  /* NULL, or an object: frames, level_dbm0, snr_db */
};

/* As number message->attempts, over the message's channel and to its target. */
void store_insert_attempt(struct store *store, const struct message *message,
                          const struct attempt *attempt);
/* An array of objects, oldest first. */
json_t *store_list_attempts(struct store *store, const char *message_id);
