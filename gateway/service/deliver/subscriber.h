/* subscriber.h - changing a line's record, and what follows from that record. */
#pragma once
#include "gateway/service/service.h"
#include "gateway/sms/timestamp.h"
#include "gateway/store/subscribers.h"

/* Reads the record, which no other caller of this gets until the transaction ends. */
bool subscriber_lock(struct service *service, const char *number, struct subscriber *out);
/* After these two, messages that wait for the line are planned again, so they obey the change. */
void subscriber_save(struct service *service, const struct subscriber *line);
void subscriber_delete(struct service *service, const char *number);

/* A moment in the line's own time zone (STI 27 3.2.9). */
struct timestamp subscriber_local_time(struct service *service, const struct subscriber *line,
                                       int64_t at_ms);
