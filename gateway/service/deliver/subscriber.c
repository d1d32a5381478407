#include "gateway/service/deliver/subscriber.h"

#include "gateway/base/text.h"
#include "gateway/store/messages.h"

bool subscriber_lock(struct service *service, const char *number, struct subscriber *out)
{
    char name[QUEUE_SIZE];
    TEXT_FORMAT(name, "subscriber:%s", number);
    store_lock(service->store, name);
    return store_find_subscriber(service->store, number, out);
}

void subscriber_save(struct service *service, const struct subscriber *line)
{
    store_save_subscriber(service->store, line);
    store_replan_recipient(service->store, line->number);
}

void subscriber_delete(struct service *service, const char *number)
{
    store_delete_subscriber(service->store, number);
    store_replan_recipient(service->store, number);
}

struct timestamp subscriber_local_time(struct service *service, const struct subscriber *line,
                                       int64_t at_ms)
{
    const char *zone = *line->timezone
                           ? line->timezone
                           : dialplan_timezone(&service->config->dialplan, line->number);
    return (struct timestamp){ at_ms / 1000, store_utc_offset_s(service->store, zone, at_ms) };
}
