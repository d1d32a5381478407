/* The rule alone: nothing here opens a socket. */
#include "northbound/webhook/target.h"

#include <arpa/inet.h>

#include "tests/unit/unit.h"

static const struct address_case {
    const char *name; /* the address */
    const char *allow;
    bool allowed;
} address_cases[] = {
    { "11.0.0.0", NULL, true },
    { "172.15.255.255", NULL, true },
    { "172.32.0.0", NULL, true },
    { "100.128.0.0", NULL, true },
    { "2a00::1", NULL, true },
    { "::ffff:11.0.0.0", NULL, true },
    { "64:ff9b::11.0.0.0", NULL, true },
    { "0.0.0.0", NULL, false },
    { "127.9.9.9", NULL, false },
    { "10.255.255.255", NULL, false },
    { "172.16.0.0", NULL, false },
    { "172.31.255.255", NULL, false },
    { "192.168.1.1", NULL, false },
    { "100.127.255.255", NULL, false },
    { "169.254.7.7", NULL, false },
    { "224.0.0.1", NULL, false },
    { "255.255.255.255", NULL, false },
    { "::", NULL, false },
    { "::1", NULL, false },
    { "fe80::1", NULL, false },
    { "fd12::1", NULL, false },
    { "ff02::1", NULL, false },
    { "::ffff:127.0.0.1", NULL, false },
    { "::10.0.0.1", NULL, false },
    { "64:ff9b::10.0.0.1", NULL, false },
    { "2002:a00:1::", NULL, false },
    { "127.0.0.1", "loopback", true },
    { "0::1", "loopback", true },
    { "10.0.0.1", "loopback", false },
    { "10.0.0.2", "private", true },
    { "127.0.0.2", "private", false },
    { "169.254.7.8", "private", false },
    { "10.1.127.255", "10.1.0.0/17", true },
    { "10.1.128.0", "10.1.0.0/17", false },
    { "10.1.2.3", "10.1.2.3", true },
    { "fd12::9", "fd12::/16", true },
    { "fd13::9", "0.0.0.0/0", false },
};

static void test_address(void **state)
{
    const struct address_case *c = *state;
    const struct config_list allow = { c->allow != NULL, &c->allow };
    struct sockaddr_in v4 = { .sin_family = AF_INET };
    struct sockaddr_in6 v6 = { .sin6_family = AF_INET6 };
    bool is_v4 = inet_pton(AF_INET, c->name, &v4.sin_addr) == 1;
    assert_true(is_v4 || inet_pton(AF_INET6, c->name, &v6.sin6_addr) == 1);
    assert_int_equal(target_check_allow(&allow, NULL), SMC_OK);
    assert_int_equal(target_is_allowed(&allow, is_v4 ? (void *)&v4 : (void *)&v6), c->allowed);
    assert_int_equal(target_is_allowed_text(&allow, c->name), c->allowed);
}

static const struct setting_case {
    const char *name;
} bad_settings[] = { { "public" }, { "10.0.0.0/33" }, { "10.0.0/8" }, { "::/129" }, { "::/" } };

static void test_bad_setting(void **state)
{
    const struct setting_case *c = *state;
    struct fault fault;
    assert_int_equal(target_check_allow(&(struct config_list){ 1, &c->name }, &fault),
                     SMC_ERR_INVALID);
    assert_string_equal(fault.field, "webhook.allow");
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, address_cases, test_address);
    RUN_TABLE(failures, bad_settings, test_bad_setting);
    return failures;
}
