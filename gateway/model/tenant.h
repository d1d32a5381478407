/* tenant.h - a customer of the centre, with its permissions and limits. */
#pragma once
#include "gateway/model/message.h"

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
bool tenant_has_limits(const struct tenant *tenant);
