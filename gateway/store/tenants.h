/* tenants.h - a tenant's record. The directory holds all of them in memory. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

enum { TENANT_OPERATOR = 1 };

struct tenant_limits {  /* 0: none */
    int64_t rate_limit; /* messages a second */
    int64_t burst;      /* at once; 0: a second's worth */
    int64_t monthly_quota;
    int64_t queue_cap;
};

struct tenant { /* it owns the two lists; end with tenant_clear */
    int id;
    char name[NAME_SIZE];
    char default_sender[NUMBER_SIZE];
    bool suspended;
    bool has_webhooks;
    json_t *senders, *destinations; /* arrays of patterns */
    struct tenant_limits limits;
    int64_t created_ms;
};

void tenant_clear(struct tenant *tenant);

/* By id. The caller frees the array. */
struct tenant *store_list_tenants(struct store *store, size_t *count);
/* With the defaults; false when the name is taken. */
bool store_add_tenant(struct store *store, const char *name, struct tenant *out);
bool store_lock_tenant(struct store *store, int id, struct tenant *out);
void store_save_tenant(struct store *store, const struct tenant *tenant);
/* False while it has messages, usage, live keys, or anything else that refers to it. */
bool store_delete_tenant(struct store *store, int id);
