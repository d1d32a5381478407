#include "gateway/service/deliver/modem_record.h"

#include "gateway/store/modems.h"

void modem_record_update(struct service *service, const char *name, struct modem_record *record)
{
    record->parts = store_raise_modem_parts(service->store, name, record->day, record->parts);
    if (record->forgets_pin)
        store_replace_tried_pin(service->store, name, "");
    if (record->pin)
        record->may_try_pin = store_replace_tried_pin(service->store, name, record->pin);
}
