#include "tests/unit/unit.h"

#include <string.h>

#include "gateway/base/hex.h"

static const struct hex_case {
    const char *name;
    enum smc_err err;
    const char *want; /* the bytes, or the fault */
} cases[] = {
    { "4a6Bff", SMC_OK, "Jk\xff" },
    { " 41:42\t43\r\n", SMC_OK, "ABC" },
    { "414", SMC_ERR_TRUNCATED, "odd number of hexadecimal digits" },
    { "41g2", SMC_ERR_INVALID, "character 3 is not a hexadecimal digit" },
    { "4 1", SMC_ERR_INVALID, "character 2 is not a hexadecimal digit" },
    { "41é", SMC_ERR_INVALID, "character 3 is not a hexadecimal digit" },
    { "41424344", SMC_ERR_TOO_LONG, "more than 3 bytes" },
};

static void test_hex(void **state)
{
    const struct hex_case *c = *state;
    uint8_t bytes[3];
    struct writer out = WRITER_OVER(bytes, sizeof bytes);
    struct fault fault;

    assert_int_equal(hex_decode(c->name, &out, &fault), c->err);
    if (c->err) {
        assert_string_equal(fault.detail, c->want);
    } else {
        assert_int_equal(out.len, strlen(c->want));
        assert_memory_equal(bytes, c->want, out.len);
    }
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, cases, test_hex);
    return failures;
}
