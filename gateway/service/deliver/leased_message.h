/* leased_message.h - a leased message, made ready for its recipient. */
#pragma once
#include "gateway/service/deliver/subscriber.h"

struct leased_message {
    struct message message; /* its body is what to send, and units_done is where to resume */
    bool transliterated;
    bool offers_opt_out;      /* its tenant would heed one */
    struct timestamp sent_at; /* for a line, in the recipient's own time */
};

/* Takes the message. line is NULL for a delivery that is not a call. */
struct leased_message leased_message_make(struct service *service, struct message *message,
                                          const struct subscriber *line);
void leased_message_clear(struct leased_message *leased);
