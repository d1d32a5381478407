/* leased_message.h - a leased message, made ready for its recipient. */
#pragma once
#include "gateway/service/deliver/subscriber.h"

struct parcel {
    struct message message; /* its body is what to send, and units_done is where to resume */
    bool transliterated;
    struct timestamp sent_at; /* for a line, in the recipient's own time */
};

/* Takes the message. line is NULL for a delivery that is not a call. */
struct parcel parcel_make(struct service *service, struct message *message,
                          const struct subscriber *line);
void parcel_clear(struct parcel *parcel);
