/* opt_out.h - a recipient who has told one tenant to stop. The names of the sources are stored. */
#pragma once
#include <jansson.h>

#include "gateway/numbering/number.h"

enum opt_out_source { OPT_OUT_BY_API, OPT_OUT_BY_TEXT, OPT_OUT_BY_KEY, OPT_OUT_SOURCE_COUNT };

static const char *const opt_out_source_names[OPT_OUT_SOURCE_COUNT] = { "api", "text", "key" };

struct opt_out {
    int tenant_id;
    char number[NUMBER_SIZE];
    enum opt_out_source source;
    int64_t created_ms;
};

/* What one transaction has read of one tenant's list. */
struct opt_out_cache {
    int tenant_id;
    size_t lookups;
    json_t *numbers; /* NULL, or an object with all of them as its keys */
    /* NULL, or the ids of the tenants whose lists it has begun. The directory learns of them as
     * it commits, since the directory's row stays locked from then on. */
    json_t *begun_by;
};
