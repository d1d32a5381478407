/* audit.h - who changed what. */
#pragma once
#include <jansson.h>

#include "gateway/store/store.h"

struct audit_entry {   /* it borrows its texts */
    int64_t id, at_ms; /* the store sets these two, and key_label */
    const char *key_label;
    int64_t key_id;
    bool admin;
    const char *tenant; /* the name of the one concerned, or "" */
    const char *address, *method, *path;
    json_t *fields, *changes; /* changes may be NULL */
};

void store_add_audit(struct store *store, const struct audit_entry *entry);
/* Newest first. A NULL tenant is any. */
struct sql_rows store_list_audit(struct store *store, const char *tenant, int64_t before_id,
                                 size_t limit);
/* The caller releases out->fields and out->changes. */
bool store_next_audit(struct sql_rows *rows, struct audit_entry *out);
