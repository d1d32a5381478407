#include "tests/unit/unit.h"

#include "gateway/base/hex.h"
#include "gateway/base/text.h"
#include "gateway/sms/describe.h"

#define TO "0a811099001020"
#define FF16 "ffffffffffffffffffffffffffffffff"
#define FF48 FF16 FF16 FF16
#define WHEN "62304151906240"

static enum smc_err decode_hex(struct tpdu *out, const char *hex, enum tpdu_context context,
                               struct fault *fault)
{
    struct writer bytes = { 0 };
    assert_int_equal(hex_decode(hex, &bytes, NULL), SMC_OK);
    enum smc_err err = tpdu_decode(out, bytes.bytes, bytes.len, context, fault);
    writer_free(&bytes);
    return err;
}

static void assert_encodes_as(const struct tpdu *tpdu, const char *hex)
{
    struct writer bytes = { 0 }, text = { 0 };
    assert_int_equal(tpdu_encode(tpdu, &bytes, NULL), SMC_OK);
    writer_hex(&text, bytes.bytes, bytes.len);
    assert_string_equal(writer_string(&text), hex);
    writer_free(&bytes);
    writer_free(&text);
}

static const char *member(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

/* The system tests show the same examples to tshark. */
static void test_examples_decode_and_encode(void **state)
{
    (void)state;
    static const char *const CONTEXTS[] = { "phone-data", "centre-data", "phone-ack",
                                            "centre-ack", "phone-nack",  "centre-nack" };
    json_t *examples = json_load_file("tests/unit/gateway/sms/tpdu_examples.json", 0, NULL);
    assert_true(json_array_size(examples) > 0);

    for (size_t i = 0; i < json_array_size(examples); i++) {
        json_t *example = json_array_get(examples, i);
        struct tpdu tpdu;
        int context = text_index(CONTEXTS, COUNT_OF(CONTEXTS), member(example, "as"));
        assert_int_equal(
            decode_hex(&tpdu, member(example, "hex"), (enum tpdu_context)context, NULL), SMC_OK);
        assert_encodes_as(&tpdu, member(example, "hex"));

        json_t *found = tpdu_describe(&tpdu), *wanted = json_deep_copy(found);
        json_object_update(wanted, json_object_get(example, "means"));
        if (!json_equal(found, wanted))
            fail_msg("%s: %s", member(example, "name"), json_dumps(found, 0));
        json_decref(found);
        json_decref(wanted);
    }
    json_decref(examples);
}

static const struct malformed {
    const char *name, *hex;
    enum tpdu_context context;
    enum smc_err err;
    const char *field;
} MALFORMED[] = {
    { "empty", "", TPDU_DATA_FROM_PHONE, SMC_ERR_TRUNCATED, "TP-MTI" },
    { "deliver from a telephone", "04" TO, TPDU_DATA_FROM_PHONE, SMC_ERR_INVALID, "TP-MTI" },
    { "command", "0200000001", TPDU_DATA_FROM_PHONE, SMC_ERR_UNSUPPORTED, "TP-MTI" },
    { "reserved type", "03", TPDU_DATA_FROM_CENTRE, SMC_ERR_INVALID, "TP-MTI" },
    { "21 digits", "01001581", TPDU_DATA_FROM_PHONE, SMC_ERR_TOO_LONG, "TP-DA" },
    { "cut address", "01000a811099", TPDU_DATA_FROM_PHONE, SMC_ERR_TRUNCATED, "TP-DA" },
    { "filler inside", "01000481f121000000", TPDU_DATA_FROM_PHONE, SMC_ERR_INVALID, "TP-DA" },
    { "no length", "0100" TO "0000", TPDU_DATA_FROM_PHONE, SMC_ERR_TRUNCATED, "TP-UDL" },
    { "spare octet", "0100" TO "000002414243", TPDU_DATA_FROM_PHONE, SMC_ERR_INVALID, "TP-UDL" },
    { "text after padding", "0100" TO "000002c8340041", TPDU_DATA_FROM_PHONE, SMC_ERR_INVALID,
      "TP-UDL" },
    { "missing octet", "0100" TO "0004024f", TPDU_DATA_FROM_PHONE, SMC_ERR_TRUNCATED, "TP-UDL" },
    { "161 septets", "0100" TO "0000a1", TPDU_DATA_FROM_PHONE, SMC_ERR_TOO_LONG, "TP-UDL" },
    { "141 octets", "0100" TO "00048d", TPDU_DATA_FROM_PHONE, SMC_ERR_TOO_LONG, "TP-UDL" },
    { "odd UCS-2", "0100" TO "00080141", TPDU_DATA_FROM_PHONE, SMC_ERR_INVALID, "TP-UDL" },
    { "header in nothing", "4100" TO "000000", TPDU_DATA_FROM_PHONE, SMC_ERR_INVALID, "TP-UDHI" },
    { "header too long", "4100" TO "0004020500", TPDU_DATA_FROM_PHONE, SMC_ERR_INVALID, "TP-UDH" },
    { "no room for fill bits", "4100" TO "000006050003010201", TPDU_DATA_FROM_PHONE,
      SMC_ERR_INVALID, "TP-UDH" },
    { "30 February", "04" TO "00006220035190624000", TPDU_DATA_FROM_CENTRE, SMC_ERR_INVALID,
      "TP-SCTS" },
    { "validity not decimal", "1900" TO "0000ff30415190624000", TPDU_DATA_FROM_PHONE,
      SMC_ERR_INVALID, "TP-VP" },
    { "no status", "0607" TO WHEN WHEN, TPDU_DATA_FROM_CENTRE, SMC_ERR_TRUNCATED, "TP-ST" },
    { "unannounced octets", "000041", TPDU_ACK_FROM_PHONE, SMC_ERR_INVALID, "TP-PI" },
};

static void test_malformed(void **state)
{
    const struct malformed *row = *state;
    struct tpdu tpdu;
    struct fault fault = { 0 };
    assert_int_equal(decode_hex(&tpdu, row->hex, row->context, &fault), row->err);
    assert_string_equal(fault.field, row->field);
}

static const struct habit {
    const char *name, *hex;
    enum tpdu_context context;
    const char *proper;
} HABITS[] = {
    { "Asterisk's ACK as a centre", "0000", TPDU_ACK_FROM_CENTRE, "010000000000000000" },
    { "Asterisk's NACK as a centre", "00ff00", TPDU_NACK_FROM_CENTRE, "01ff0000000000000000" },
    { "a padded DELIVER", "04" TO "0000" WHEN "02c834ff", TPDU_DATA_FROM_CENTRE,
      "04" TO "0000" WHEN "02c834" },
    { "a padded SUBMIT", "0100" TO "000802004100ff00", TPDU_DATA_FROM_PHONE,
      "0100" TO "0008020041" },
    { "padding after no text", "0100" TO "0000000000", TPDU_DATA_FROM_PHONE, "0100" TO "000000" },
    { "padding past the longest TPDU", "0100" TO "000002c834" FF48 FF48 FF48 FF48,
      TPDU_DATA_FROM_PHONE, "0100" TO "000002c834" },
    { "padding in place of TP-PI", "0607" TO WHEN WHEN "00ffffff", TPDU_DATA_FROM_CENTRE,
      "0607" TO WHEN WHEN "00" },
    { "padding after a report's text", "000402c83400", TPDU_ACK_FROM_PHONE, "000402c834" },
    { "padding after TP-PI", "0100ffff", TPDU_ACK_FROM_CENTRE, "010000000000000000" },
    { "empty ACK", "", TPDU_ACK_FROM_PHONE, "0000" },
    { "empty NACK", "", TPDU_NACK_FROM_PHONE, "00ff00" },
    { "NACK with cause 0", "000000", TPDU_NACK_FROM_PHONE, "00ff00" },
    { "NACK without TP-PI", "00d3", TPDU_NACK_FROM_PHONE, "00d300" },
    { "reserved TP-PI bits", "008900411234", TPDU_ACK_FROM_PHONE, "000141" },
    { "counted filler", "0100048121f3000000", TPDU_DATA_FROM_PHONE, "0100038121f3000000" },
    { "no address", "0400810000" WHEN "00", TPDU_DATA_FROM_CENTRE, "0400810000" WHEN "00" },
    { "name padded to whole octets", "040ed031d98c56b3dd000000" WHEN "00", TPDU_DATA_FROM_CENTRE,
      "040dd031d98c56b3dd000000" WHEN "00" },
};

static void test_habit(void **state)
{
    const struct habit *row = *state;
    struct tpdu tpdu;
    assert_int_equal(decode_hex(&tpdu, row->hex, row->context, NULL), SMC_OK);
    assert_encodes_as(&tpdu, row->proper);
}

static const struct period {
    const char *name;
    struct validity validity;
    int64_t end_s; /* when submitted at 1000 */
} PERIODS[] = {
    { "none", { VALIDITY_NONE, { 0 } }, 0 },
    { "5 minutes", { VALIDITY_RELATIVE, { 0 } }, 1000 + 300 },
    { "12 hours", { VALIDITY_RELATIVE, { 143 } }, 1000 + 43200 },
    { "12.5 hours", { VALIDITY_RELATIVE, { 144 } }, 1000 + 45000 },
    { "a day", { VALIDITY_RELATIVE, { 167 } }, 1000 + 86400 },
    { "30 days", { VALIDITY_RELATIVE, { 196 } }, 1000 + 30 * 86400 },
    { "5 weeks", { VALIDITY_RELATIVE, { 197 } }, 1000 + 35 * 86400 },
    { "63 weeks", { VALIDITY_RELATIVE, { 255 } }, 1000 + 441 * 86400 },
    { "absolute", { VALIDITY_ABSOLUTE, { 0x62, 0x30, 0x41, 0x51, 0x90, 0x62, 0x40 } }, 1773497366 },
    { "enhanced, none", { VALIDITY_ENHANCED, { 0x40 } }, 0 },
    { "enhanced, relative", { VALIDITY_ENHANCED, { 1, 167 } }, 1000 + 86400 },
    { "enhanced, extended", { VALIDITY_ENHANCED, { 0x82, 0, 30 } }, 1000 + 30 },
    { "enhanced, 12:34:56", { VALIDITY_ENHANCED, { 3, 0x21, 0x43, 0x65 } }, 1000 + 45296 },
};

static void test_period(void **state)
{
    const struct period *row = *state;
    assert_int_equal(validity_end_s(&row->validity, 1000), row->end_s);
    if (row->validity.format == VALIDITY_RELATIVE)
        assert_int_equal(validity_relative(row->end_s - 1001).bytes[0], row->validity.bytes[0]);
}

static void test_encoding_refuses_what_cannot_be_sent(void **state)
{
    (void)state;
    static const struct tpdu BAD[] = {
        { .address = { ADDRESS_UNKNOWN, "01x" } },
        { .address = { ADDRESS_UNKNOWN, "123456789012345678901" } },
        { .address = { ADDRESS_ALPHANUMERIC, "Twelve chars" } },
        { .address = { ADDRESS_ALPHANUMERIC, "你好" } },
        { .user_data = { .udl = 8, .len = 8 } },
    };
    struct writer out = { 0 };
    for (size_t i = 0; i < COUNT_OF(BAD); i++)
        assert_int_not_equal(tpdu_encode(&BAD[i], &out, NULL), SMC_OK);
    assert_int_equal(out.len, 0);
}

static struct tpdu random_tpdu(uint64_t *seed, enum tpdu_context *context)
{
    static const enum tpdu_context CONTEXTS[] = { TPDU_DATA_FROM_PHONE, TPDU_DATA_FROM_CENTRE,
                                                  TPDU_DATA_FROM_CENTRE, TPDU_NACK_FROM_CENTRE,
                                                  TPDU_NACK_FROM_PHONE };
    struct tpdu tpdu = { .type = (enum tpdu_type)(unit_random(seed) % 5),
                         .has_user_data = true,
                         .fcs = FCS_DUPLICATE,
                         .address.type = ADDRESS_INTERNATIONAL };
    *context = CONTEXTS[tpdu.type];
    for (size_t i = unit_random(seed) % (ADDRESS_DIGITS_MAX + 1); i > 0; i--)
        tpdu.address.text[i - 1] = (char)('0' + unit_random(seed) % 10);
    tpdu.scts.unix_s = 1000000000 + unit_random(seed) / 2;
    tpdu.scts.utc_offset_s = ((int32_t)(unit_random(seed) % 105) - 48) * 900;

    uint8_t bytes[USER_DATA_SEPTETS_MAX], dcs = (uint8_t)unit_random(seed);
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = unit_random(seed) & 0x7f;
    size_t header_len = unit_random(seed) % 16;
    size_t len = unit_random(seed) % (user_data_room(dcs, header_len) + 1);
    len -= dcs_alphabet(dcs) == ALPHABET_UCS2 ? len % 2 : 0;
    assert_int_equal(user_data_build(&tpdu.user_data, dcs, bytes, header_len, bytes, len, NULL),
                     SMC_OK);

    struct writer payload = { 0 };
    user_data_payload(&tpdu.user_data, &payload);
    assert_int_equal(user_data_header(&tpdu.user_data).left, header_len);
    assert_int_equal(payload.len, len);
    assert_memory_equal(payload.bytes, bytes, len);
    writer_free(&payload);
    return tpdu;
}

/* Whatever is accepted after damage can be described, and sent on. */
static void check_damaged(struct writer *bytes, enum tpdu_context context, uint64_t *seed)
{
    struct tpdu tpdu;
    struct writer out = { 0 };
    bytes->bytes[unit_random(seed) % bytes->len] = (uint8_t)unit_random(seed);
    if (tpdu_decode(&tpdu, bytes->bytes, bytes->len, context, NULL))
        return;
    json_t *description = tpdu_describe(&tpdu);
    assert_non_null(json_object_get(description, "address"));
    description_write(description, &out);
    assert_int_equal(text_valid_utf8_len((const char *)out.bytes, out.len), out.len);
    assert_int_equal(tpdu_encode(&tpdu, &out, NULL), SMC_OK);
    json_decref(description);
    writer_free(&out);
}

static void test_every_dcs_and_header_comes_back(void **state)
{
    (void)state;
    uint64_t seed = 23040;
    for (int round = 0; round < 4000; round++) {
        enum tpdu_context context;
        struct tpdu sent = random_tpdu(&seed, &context), got;
        struct writer bytes = { 0 };

        assert_int_equal(tpdu_encode(&sent, &bytes, NULL), SMC_OK);
        assert_int_not_equal(tpdu_decode(&got, bytes.bytes, bytes.len - 1, context, NULL), SMC_OK);
        assert_int_equal(tpdu_decode(&got, bytes.bytes, bytes.len, context, NULL), SMC_OK);
        assert_int_equal(got.type, sent.type);
        assert_memory_equal(&got.user_data, &sent.user_data, sizeof got.user_data);
        if (sent.type <= TPDU_STATUS_REPORT)
            assert_string_equal(got.address.text, sent.address.text);
        if (sent.type != TPDU_SUBMIT && sent.type != TPDU_DELIVER_REPORT) {
            assert_int_equal(got.scts.unix_s, sent.scts.unix_s);
            assert_int_equal(got.scts.utc_offset_s, sent.scts.utc_offset_s);
        }
        check_damaged(&bytes, context, &seed);
        writer_free(&bytes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_examples_decode_and_encode),
        cmocka_unit_test(test_encoding_refuses_what_cannot_be_sent),
        cmocka_unit_test(test_every_dcs_and_header_comes_back),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, MALFORMED, test_malformed);
    RUN_TABLE(failures, HABITS, test_habit);
    RUN_TABLE(failures, PERIODS, test_period);
    return failures;
}
