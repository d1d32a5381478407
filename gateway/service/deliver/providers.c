#include "gateway/service/deliver/providers.h"

#include <stdlib.h>

#include "gateway/store/providers.h"

struct providers providers_load(struct service *service)
{
    struct providers all;
    all.items = store_list_providers(service->store, service->config, NULL, &all.count);
    return all;
}

void providers_clear(struct providers *providers)
{
    for (size_t i = 0; i < providers->count; i++)
        provider_clear(&providers->items[i]);
    free(providers->items);
    *providers = (struct providers){ 0 };
}

bool provider_find(struct service *service, const char *name, struct provider *out)
{
    size_t count;
    struct provider *found = store_list_providers(service->store, service->config, name, &count);
    if (count)
        *out = *found;
    free(found);
    return count > 0;
}

void provider_note_texts_stored(struct service *service, const char *name, int64_t before_ms)
{
    store_advance_texts_since(service->store, name, before_ms);
}
