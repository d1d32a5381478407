#include "tests/unit/unit.h"

#include <stdlib.h>

#include "northbound/smpp/translate.h"

static const struct pdu SAMPLE = {
    .command = SUBMIT_SM,
    .sequence = 7,
    .service_type = "CMT",
    .source = { TON_Alphanumeric, NPI_Unknown, "Shop" },
    .destination = { TON_International, NPI_ISDN_E163_E164, "33199000001" },
    .esm_class = SMPP34_UDHI_IND,
    .protocol_id = 0x41,
    .priority = 2,
    .validity = "000001000000000R",
    .registered_delivery = 1,
    .data_coding = 3,
    .short_message = { (const uint8_t *)"\5\0\3\7\2\1id:1 caf\xe9", 15 },
    .tlvs = { (const uint8_t *)"\2\x0c\0\2\1\2\2\x0e\0\1\3\2\x0f\0\1\2", 16 },
};

static void test_only_zeros_are_padding(void **state)
{
    (void)state;
    for (uint8_t last = 0; last < 2; last++) {
        struct writer bytes = { 0 };
        struct pdu back;
        pdu_encode(&SAMPLE, &bytes);
        writer_u8(&bytes, last);
        bytes.bytes[3]++;
        assert_int_equal(pdu_decode(&back, bytes.bytes, bytes.len),
                         last ? ESME_RINVOPTPARSTREAM : ESME_ROK);
        assert_int_equal(back.short_message.left, SAMPLE.short_message.left);
        writer_free(&bytes);
    }
}

/* Whatever is accepted must encode to the same bytes, and be safe to translate. */
static bool survives(const struct config *config, const uint8_t *bytes, size_t len,
                     const struct dialect *dialect)
{
    struct pdu pdu;
    if (pdu_decode(&pdu, bytes, len) != ESME_ROK || pdu.command & PDU_RESPONSE || pdu.status)
        return false;
    struct writer again = { 0 };
    pdu_encode(&pdu, &again);
    assert_int_equal(again.len, len);
    assert_memory_equal(again.bytes, bytes, len);
    writer_free(&again);

    struct message message = MESSAGE_BLANK;
    translate_receipt(config, SMPP_IDS_AUTO, &pdu, &(struct peer_receipt){ 0 });
    if (translate_submission(config, &pdu, dialect, true, 1, &message, NULL) == SMC_OK)
        assert_in_range(message.body.count, 1, BODY_PARTS_MAX);
    message_clear(&message);
    return true;
}

static void test_damaged_pdus(void **state)
{
    (void)state;
    struct config *config;
    struct writer sample = { 0 };
    uint64_t seed = 34;
    int accepted = 0;
    assert_int_equal(config_load(&(struct config_source){ .demo = true }, &config, NULL), SMC_OK);
    pdu_encode(&SAMPLE, &sample);
    for (int round = 0; round < 30000; round++) {
        size_t len = round % 4 ? sample.len : 4 + unit_random(&seed) % (sample.len - 4);
        uint8_t *bytes = memory_copy(sample.bytes, len);
        bytes[3] = (uint8_t)len;
        for (int i = 0; i < 3; i++)
            bytes[unit_random(&seed) % len] = (uint8_t)(unit_random(&seed) >> round % 32);
        accepted += survives(config, bytes, len, &(struct dialect){ .alphabet = round % 3 });
        free(bytes);
    }
    assert_in_range(accepted, 3000, 27000);
    writer_free(&sample);
    config_free(config);
}

#define NOON_MS INT64_C(1769860800000) /* 2026-01-31T12:00:00Z */
#define HOUR_MS INT64_C(3600000)

static const struct time_case {
    const char *name;
    int64_t want_ms; /* -1: refused */
} times[] = {
    { "260131120000000+", NOON_MS },
    { "260131130000504+", NOON_MS + 500 },
    { "260131070000020-", NOON_MS },
    { "000001023000000R", NOON_MS + 26 * HOUR_MS + HOUR_MS / 2 },
    { "010000000000000R", NOON_MS + 24 * HOUR_MS * 365 },
    { "000000000000000R", 0 },
    { "260230120000000+", -1 },
    { "260131126000000+", -1 },
    { "260131120000099+", -1 },
    { "260131120000000Z", -1 },
    { "2601311200", -1 },
};

static void test_time(void **state)
{
    const struct time_case *c = *state;
    int64_t ms;
    assert_int_equal(pdu_parse_time(c->name, NOON_MS, &ms) ? ms : -1, c->want_ms);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_only_zeros_are_padding),
                                        cmocka_unit_test(test_damaged_pdus) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, times, test_time);
    return failures;
}
