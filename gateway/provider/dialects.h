/* dialects.h - the HTTP providers' interfaces that we know, a row each. */
#pragma once
#include "gateway/provider/rule.h"

struct provider_dialect {
    const char *name;
    const char *url;               /* the service's own, or NULL */
    const char *rules[RULE_COUNT]; /* NULL for those that do not apply */
};

enum { PROVIDER_DIALECT_COUNT = 6 };
extern const struct provider_dialect provider_dialects[];
