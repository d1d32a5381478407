/* providers.h - finds the accounts with HTTP providers. */
#pragma once
#include "gateway/provider/provider.h"
#include "gateway/service/service.h"

struct providers {
    struct provider *items;
    size_t count;
};

struct providers providers_load(struct service *service);
void providers_clear(struct providers *providers);
/* After true, the caller clears it. */
bool provider_find(struct service *service, const char *name, struct provider *out);
/* Every text of the provider's from before then has been stored. */
void provider_note_texts_stored(struct service *service, const char *name, int64_t before_ms);
