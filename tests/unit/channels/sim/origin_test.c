#include "channels/sim/origin.h"
#include "tests/unit/unit.h"

static const struct origin_case {
    const char *name;
    const char *host, *origin, *fetch_site;
    bool allowed;
} cases[] = {
    { "curl", "127.0.0.1:8081", NULL, NULL, true },
    { "HTTP/1.0", NULL, NULL, NULL, true },
    { "the address bar", "LocalHost:9000", NULL, "none", true },
    { "our own page", "[::1]:8081", "http://[::1]:8081", "same-origin", true },
    { "another name", "example.test:8081", NULL, NULL, false },
    { "a name that starts like ours", "127.0.0.1.example.test", NULL, NULL, false },
    { "another address", "192.0.2.1:8081", NULL, NULL, false },
    { "another site's form", "localhost:8081", "http://example.test", NULL, false },
    { "another port's page", "localhost:8081", "http://localhost:8080", NULL, false },
    { "a sandboxed page", "localhost:8081", "null", NULL, false },
    { "another site's audio element", "localhost:8081", NULL, "cross-site", false },
    { "an origin and no host", NULL, "http://localhost", NULL, false },
};

static void test_origin(void **state)
{
    const struct origin_case *c = *state;
    assert_int_equal(origin_check(c->host, c->origin, c->fetch_site, NULL),
                     c->allowed ? SMC_OK : SMC_ERR_FORBIDDEN);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, cases, test_origin);
    return failures;
}
