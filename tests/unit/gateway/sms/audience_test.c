#include "tests/unit/unit.h"

#include "gateway/sms/audience.h"

static const struct audience_case {
    const char *name;
    uint8_t pid, dcs;
    uint8_t header[8];
    size_t header_len;
    bool want_terminal;
} cases[] = {
    { "plain", 0x00, 0x00, { 0 }, 0, false },
    { "type 0", 0x40, 0x00, { 0 }, 0, true },
    { "replace type 1", 0x41, 0x00, { 0 }, 0, false },
    { "device trigger", 0x48, 0x00, { 0 }, 0, true },
    { "return call", 0x5f, 0x00, { 0 }, 0, false },
    { "first download", 0x7c, 0x00, { 0 }, 0, true },
    { "SIM download", 0x7f, 0xf2, { 0 }, 0, true },
    { "the centre's own range", 0xc0, 0x00, { 0 }, 0, false },
    { "flash", 0x00, 0x10, { 0 }, 0, false },
    { "automatic deletion", 0x00, 0x40, { 0 }, 0, false },
    { "voicemail, discard", 0x00, 0xc8, { 0 }, 0, true },
    { "other indication, discard", 0x00, 0xc3, { 0 }, 0, true },
    { "voicemail, store", 0x00, 0xd8, { 0 }, 0, false },
    { "voicemail, store, UCS-2", 0x00, 0xe8, { 0 }, 0, false },
    { "header says discard", 0x00, 0x00, { 1, 2, 0x00, 3 }, 4, true },
    { "header says store", 0x00, 0x00, { 1, 2, 0x80, 3 }, 4, false },
    { "header stores what the DCS discards", 0x00, 0xc8, { 1, 2, 0x80, 3 }, 4, false },
    { "DCS stores what the header discards", 0x00, 0xd8, { 1, 2, 0x00, 3 }, 4, false },
    { "one of two indications stores", 0x00, 0x00, { 1, 2, 0x00, 3, 1, 2, 0x81, 1 }, 8, false },
    { "application port", 0x00, 0x00, { 5, 4, 0x15, 0x7b, 0, 0 }, 6, true },
    { "only concatenation", 0x00, 0x00, { 0, 3, 1, 2, 1 }, 5, false },
};

static void test_audience(void **state)
{
    const struct audience_case *c = *state;
    struct user_data part;
    assert_int_equal(
        user_data_build(&part, c->dcs, c->header, c->header_len, (const uint8_t *)"Hi", 2, NULL),
        SMC_OK);
    assert_int_equal(audience_is_terminal(c->pid, &(struct body){ &part, 1 }), c->want_terminal);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, cases, test_audience);
    return failures;
}
