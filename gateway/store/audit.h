/* audit.h - who changed what. */
#pragma once
#include <jansson.h>

#include "gateway/store/keys.h"

struct audit_entry {
    const struct principal *who;
    const char *tenant; /* the name of the one concerned, or NULL */
    const char *address, *method, *path;
    const json_t *fields;
};

void store_add_audit(struct store *store, const struct audit_entry *entry);
/* Newest first. A NULL tenant is any. */
json_t *store_list_audit(struct store *store, const char *tenant, int64_t before_id, size_t limit);
