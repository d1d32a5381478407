/* answers.h - what `smcgw setup` needs to know: from its options, by asking, or by default. */
#pragma once
#include <jansson.h>

#include "gateway/cli/setup/draft.h"
#include "gateway/config/options.h"
#include "gateway/numbering/number.h"

#define SETUP_TENANT_NAME "home"
#define SETUP_MODEM_NAME "sim"
#define SETUP_PROVIDER_NAME "mobiles"

struct setup_options { /* NULL or empty: not given */
    bool yes;
    const char *country, *protocol, *registrar, *modem, *pin, *provider;
    struct option_list phones;
    struct arguments provider_fields; /* FIELD=VALUE */
};

/* The answers that are not settings. */
struct answers {
    char phones[CONFIG_LIST_MAX][NUMBER_SIZE]; /* in the stored form */
    size_t phone_count;
    bool has_modem;   /* the first in the draft's settings */
    json_t *provider; /* its fields as texts, or NULL; the caller releases it */
};

/* Questions go to standard error, and a wrong answer is asked for again. A wrong option is a
 * fault. The answers that are settings go into the draft. */
enum smc_err answers_gather(const struct setup_options *options, struct draft *draft,
                            struct answers *out, struct fault *fault);
