#include "tests/unit/unit.h"

#include <stdlib.h>

#include "gateway/base/text.h"
#include "gateway/model/permission.h"

#define FIXED "+33199000001"
#define USUAL "[\"fixed\", \"mobile\", \"short\", \"mail\"]"

static struct config *config;

/* The tenant is number 2 and owns 3602. Another owns 3603. want_field is NULL when it may send. */
static const struct admission_case {
    const char *name;
    const char *from, *to, *senders, *destinations, *want_field;
    enum origin origin;
    bool suspended;
    int tenant_id;
} cases[] = {
    { "its own number", "3602", FIXED, "[]", USUAL, .want_field = NULL },
    { "no sender", "", FIXED, "[]", USUAL, .want_field = NULL },
    { "any name, when none is listed", "Shop", FIXED, "[]", USUAL, .want_field = NULL },
    { "a listed name", "Shop", FIXED, "[\"Shop\"]", USUAL, .want_field = NULL },
    { "another name", "Bank", FIXED, "[\"Shop\"]", USUAL, .want_field = "from" },
    { "a stranger's number", FIXED, FIXED, "[]", USUAL, .want_field = "from" },
    { "a number in its range", FIXED, FIXED, "[\"+3319*\"]", USUAL, .want_field = NULL },
    { "another tenant's number", "3603", FIXED, "[\"*\"]", USUAL, .want_field = "from" },
    { "a line does not name its sender", FIXED, FIXED, "[]", USUAL, NULL, .origin = ORIGIN_LINE },
    { "abroad", "3602", "+4930123456", "[]", USUAL, .want_field = "to" },
    { "abroad, in an open range", "3602", "+4930123456", "[]", "[\"+4930*\"]", .want_field = NULL },
    { "premium", "3602", "+33899000000", "[]", USUAL, .want_field = "to" },
    { "mail", "3602", "jo@example.org", "[]", USUAL, .want_field = NULL },
    { "mail, closed", "3602", "jo@example.org", "[]", "[\"fixed\"]", .want_field = "to" },
    { "a command is always open", FIXED, "8888", "[]", "[]", NULL, .origin = ORIGIN_LINE },
    { "but only from a line", "3602", "8888", "[]", "[]", .want_field = "to" },
    { "suspended", "3602", FIXED, "[]", USUAL, "", .suspended = true },
    { "no such tenant", "3602", FIXED, "[]", USUAL, "", .tenant_id = 9 },
};

static void test_admission(void **state)
{
    const struct admission_case *c = *state;
    struct tenant tenant = { .id = 2,
                             .suspended = c->suspended,
                             .senders = json_loads(c->senders, 0, NULL),
                             .destinations = json_loads(c->destinations, 0, NULL) };
    struct route routes[] = {
        { .prefix = "3602", .exact = true, .kind = ROUTE_INBOX, .tenant_id = 2 },
        { .prefix = "3603", .exact = true, .kind = ROUTE_INBOX, .tenant_id = 3 }
    };
    const struct directory directory = {
        .tenants = &tenant, .tenant_count = 1, .routes = routes, .route_count = COUNT_OF(routes)
    };
    struct message message = { .tenant_id = c->tenant_id ? c->tenant_id : 2, .origin = c->origin };
    struct fault fault;
    TEXT_COPY(message.sender, c->from);
    TEXT_COPY(message.recipient, c->to);

    enum smc_err err =
        permission_check_message(config, &directory, &message, c->origin != ORIGIN_LINE, &fault);
    assert_int_equal(err, c->want_field ? SMC_ERR_FORBIDDEN : SMC_OK);
    if (err)
        assert_string_equal(fault.field, c->want_field);
    tenant_clear(&tenant);
}

int main(void)
{
    struct fault fault;
    if (config_load(&(struct config_source){ 0 }, &config, &fault) != SMC_OK)
        return EXIT_FAILURE;
    int failures = 0;
    RUN_TABLE(failures, cases, test_admission);
    config_free(config);
    return failures;
}
