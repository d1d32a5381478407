/* tenant.h - a customer of the centre, with its permissions and limits. */
#pragma once
#include "gateway/model/message.h"

enum { TENANT_OPERATOR = 1, HELP_TEXT_SIZE = 641 };

/* Which of a tenant's messages a recipient's STOP blocks. The names are stored. */
enum opt_out_scope { OPT_OUT_OFF, OPT_OUT_ADVERTISING, OPT_OUT_ALL, OPT_OUT_SCOPE_COUNT };

extern const char *const opt_out_scope_names[OPT_OUT_SCOPE_COUNT];

struct tenant_limits {  /* 0: none */
    int64_t rate_limit; /* messages a second */
    int64_t burst;      /* at once; 0: a second's worth */
    int64_t monthly_quota;
    int64_t queue_cap;
};

struct tenant { /* it owns its JSON; end with tenant_clear */
    int id;
    char name[NAME_SIZE];
    char default_sender[NUMBER_SIZE];
    bool suspended;
    bool has_webhooks;
    json_t *senders, *destinations; /* arrays of patterns */
    struct tenant_limits limits;
    int64_t created_ms;

    json_t *prices; /* see price_list.h */
    bool prepaid;
    int64_t low_credit; /* a balance that falls below it is announced; 0: none */

    enum opt_out_scope opt_out;
    bool has_opt_outs; /* or once had */
    char help_text[HELP_TEXT_SIZE];
    struct config_hours quiet_hours; /* the two are equal for none */
};

void tenant_clear(struct tenant *tenant);
bool tenant_has_limits(const struct tenant *tenant);
bool tenant_has_prices(const struct tenant *tenant);
/* Whether a recipient's STOP would block this message. */
bool tenant_heeds_opt_out(const struct tenant *tenant, const struct message *message);
/* The tenant whose own text this is, even after a transfer; 0 for none. */
int tenant_id_of_author(const struct message *message);
/* Whether this message of its own has to wait for the end of the quiet hours. */
bool tenant_keeps_quiet(const struct tenant *tenant, const struct message *message);
