#include "tests/unit/unit.h"

#include "channels/link/p2/frames.h"
#include "channels/link/ydt/prompts.h"
#include "channels/link/ydt/texts.h"

#define BYTES(literal) ((struct reader){ (const uint8_t *)(literal), sizeof(literal) - 1 })

static const struct sender_case {
    const char *name;
    struct address sender;
    const char *ydt, *p2;
} senders[] = {
    { "16 digits",
      { ADDRESS_UNKNOWN, "1069000012345678" },
      "1069000012345678",
      "1069000012345678" },
    { "17 digits", { ADDRESS_UNKNOWN, "10690000123456789" }, "", "10690000123456789" },
    { "a plus and 20 digits", { ADDRESS_INTERNATIONAL, "12345678901234567890" }, "", "" },
    { "no stand-in", { ADDRESS_ALPHANUMERIC, "ΔEH" }, "?EH", "?EH" },
    { "a line feed", { ADDRESS_ALPHANUMERIC, "A\nB" }, "A?B", "A?B" },
    { "a stand-in", { ADDRESS_ALPHANUMERIC, "Straßenbahn" }, "Strassenbahn", "Strassenbahn" },
    { "a name that grows",
      { ADDRESS_ALPHANUMERIC, "££££££" },
      "GBPGBPGBPGBPGBPG",
      "GBPGBPGBPGBPGBPGBP" },
};

static void test_sender(void **state)
{
    const struct sender_case *c = *state;
    struct link_message message = { .parties = { { c->sender, -1 } }, .party_count = 1 }, heard;
    struct ydt_packet mt;
    struct reader parameters;
    struct ydt_text text;
    struct frame info;

    assert_int_equal(ydt_write_mt(&message, BYTES("Hi"), "GB2312", &mt, NULL), SMC_OK);
    assert_true(ydt_parameters(&mt, &parameters));
    assert_int_equal(ydt_read_mt(parameters, &text, NULL), YDT_SUCCESS);
    assert_string_equal(text.message.parties[0].address.text, c->ydt);
    ydt_text_free(&text);

    assert_int_equal(p2_info_frame(LINK_CENTRE, &message, BYTES("Hi"), &info, NULL), SMC_OK);
    struct reader payload = { info.bytes + 2, info.bytes[1] };
    assert_int_equal(p2_read_info(P2_INFO_MT, payload, "ISO-8859-1", &heard, NULL), SMC_OK);
    assert_string_equal(heard.parties[0].address.text, c->p2);
    body_free(&heard.body);
}

static void assert_says_hi(const struct body *body)
{
    struct writer text = { 0 };
    assert_true(body_text(body, &text));
    assert_int_equal(text.len, 2);
    assert_string_equal(writer_string(&text), "Hi");
    writer_free(&text);
}

static void test_protocol_2_padding(void **state)
{
    (void)state;
    struct link_message message;
    struct reader info = BYTES("\x09\0\x13\2\0Hi\x18\1\0"
                               "7\xff\0");
    assert_int_equal(p2_read_info(P2_INFO_MO, info, "ISO-8859-1", &message, NULL), SMC_OK);
    assert_says_hi(&message.body);
    body_free(&message.body);

    uint8_t response = 1;
    assert_true(p2_read_response(BYTES("\4\0\x1f\1\0\0\0\xff"), &response));
    assert_int_equal(response, 0);
    assert_true(p2_read_response(BYTES("\5\0\x1f\1\0\xff\xff"), &response));
    assert_int_equal(response, 0xff);
    assert_false(p2_read_response(BYTES("\4\0\x1f\1\0\0\1\0"), &response));
}

static void test_ydt_padding(void **state)
{
    (void)state;
    struct ydt_text text;
    assert_int_equal(ydt_read_upload(BYTES("\0"
                                           "7\xffHi\0\xff"),
                                     &text, NULL),
                     SMC_OK);
    assert_says_hi(&text.message.body);
    ydt_text_free(&text);

    struct reader parameters;
    assert_true(ydt_parameters(&(struct ydt_packet){ { YDT_MO, 2, 0, 2, 0xff }, 5 }, &parameters));
    assert_false(ydt_parameters(&(struct ydt_packet){ { YDT_MO, 2, 0, 2, 1 }, 5 }, &parameters));

    struct ydt_packet yes = { { YDT_SUCCESS, 0, 0xff }, 3 };
    assert_true(ydt_read_reply(LINK_PROMPT_CONFIRM, 0, &yes, NULL).confirmed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_protocol_2_padding),
        cmocka_unit_test(test_ydt_padding),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, senders, test_sender);
    return failures;
}
