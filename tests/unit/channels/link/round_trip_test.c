/* Whatever the codecs of Protocol 2 and YD/T write, they read back. */
#include "channels/link/p2/frames.h"
#include "channels/link/plain.h"
#include "channels/link/ydt/prompts.h"
#include "channels/link/ydt/texts.h"
#include "tests/unit/unit.h"

enum { ROUNDS = 200, TEXT_SIZE = 4 * 40 + 1 };

static const char *const latin[] = { "a", "#", "*", "7", "é", "ÿ", "\n", NULL };
static const char *const chinese[] = { "a", "#", "*", "7", "好", "。", "😀", NULL };
static const char *const digits[] = { "0", "1", "5", "9", NULL };

static uint64_t seed = 1;

static int pick(int least, int most)
{
    return least + (int)(unit_random(&seed) % (unsigned)(most - least + 1));
}

static char *any_text(const char *const *alphabet, int least, int most, char *out)
{
    int letters = 0;
    while (alphabet[letters])
        letters++;
    char *end = out;
    *end = '\0';
    for (int count = pick(least, most); count > 0; count--)
        end = stpcpy(end, alphabet[pick(0, letters - 1)]);
    return out;
}

static struct link_message any_message(int parties, int least_box)
{
    struct link_message message = { .party_count = (size_t)parties,
                                    .box = pick(1, 9),
                                    .head.status_report = pick(0, 1),
                                    .head.scts.unix_s = 60 * (int64_t)pick(15778080, 16300000) };
    for (struct link_party *party = message.parties; parties-- > 0; party++) {
        party->address.type = pick(0, 1) ? ADDRESS_UNKNOWN : ADDRESS_INTERNATIONAL;
        any_text(digits, 1, 12, party->address.text);
        party->box = pick(least_box, 9);
    }
    return message;
}

static struct reader encoded(const char *charset, const char *text, struct writer *bytes)
{
    assert_int_equal(charset_encode(charset, text, bytes, NULL), SMC_OK);
    return (struct reader){ bytes->bytes, bytes->len };
}

static void assert_same(const struct link_message *read, const struct link_message *written,
                        const char *text)
{
    struct writer joined = { 0 };
    assert_true(body_text(&read->body, &joined));
    assert_string_equal(writer_string(&joined), text);
    writer_free(&joined);
    assert_int_equal(read->party_count, written->party_count);
    for (size_t i = 0; i < read->party_count; i++) {
        assert_int_equal(read->parties[i].address.type, written->parties[i].address.type);
        assert_string_equal(read->parties[i].address.text, written->parties[i].address.text);
    }
}

static struct ydt_packet by_dtmf(const struct ydt_packet *command,
                                 const struct ydt_packet *response)
{
    struct writer keys = { 0 };
    struct ydt_packet heard;
    ydt_response_keys(command, response, &keys);
    assert_true(ydt_response_from_keys(command, writer_string(&keys), &heard));
    writer_free(&keys);
    return heard;
}

static void test_protocol_2_messages(void **state)
{
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        enum link_role role = round % 2 ? LINK_PHONE : LINK_CENTRE;
        char text[TEXT_SIZE];
        struct link_message message = any_message(1, 1), read;
        struct writer bytes = { 0 };
        struct frame frame;
        struct reader unit = encoded("ISO-8859-1", any_text(latin, 1, 40, text), &bytes);
        assert_int_equal(p2_info_frame(role, &message, unit, &frame, NULL), SMC_OK);
        assert_int_equal(p2_read_info(frame.bytes[0], frame_payload(frame.bytes, frame.len),
                                      "ISO-8859-1", &read, NULL),
                         SMC_OK);
        assert_same(&read, &message, text);
        assert_int_equal(read.box, message.box);
        assert_int_equal(read.parties[0].box, message.parties[0].box);
        if (role == LINK_PHONE)
            assert_int_equal(read.head.status_report, message.head.status_report);
        else
            assert_int_equal(read.head.scts.unix_s, message.head.scts.unix_s);
        body_free(&read.body);
        writer_free(&bytes);
    }
}

static void test_ydt_deliveries(void **state)
{
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        char text[TEXT_SIZE];
        struct link_message message = any_message(1, -1);
        struct writer bytes = { 0 };
        struct ydt_packet command;
        struct ydt_text read;
        struct reader unit = encoded("GB18030", any_text(chinese, 1, 35, text), &bytes), parameters;
        message.urgent = round % 2;
        assert_int_equal(ydt_write_mt(&message, unit, "GB18030", &command, NULL), SMC_OK);
        assert_true(ydt_parameters(&command, &parameters));
        assert_int_equal(ydt_read_mt(parameters, &read, NULL), YDT_SUCCESS);
        assert_same(&read.message, &message, text);
        assert_int_equal(read.message.box, message.box);
        assert_int_equal(read.message.urgent, message.urgent);
        assert_int_equal(read.message.head.scts.unix_s, message.head.scts.unix_s);
        ydt_text_free(&read);
        writer_free(&bytes);
    }
}

static void test_ydt_uploads_by_dtmf(void **state)
{
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        char text[TEXT_SIZE];
        struct link_message message = any_message(pick(1, LINK_RECIPIENTS_MAX), -1);
        struct writer bytes = { 0 };
        struct ydt_packet command = ydt_mo_command(), upload;
        struct ydt_text read;
        struct reader unit = encoded("GB18030", any_text(chinese, 1, 35, text), &bytes);
        assert_int_equal(ydt_write_upload(&message, unit, &upload, NULL), SMC_OK);
        upload = by_dtmf(&command, &upload);
        assert_int_equal(
            ydt_read_upload((struct reader){ upload.bytes + 1, upload.len - 1 }, &read, NULL),
            SMC_OK);
        assert_same(&read.message, &message, text);
        assert_int_equal(read.message.head.status_report, message.head.status_report);
        for (size_t i = 0; i < message.party_count; i++)
            assert_int_equal(read.message.parties[i].box, message.parties[i].box);
        ydt_text_free(&read);
        writer_free(&bytes);
    }
}

static void check_reply(const struct link_prompt *prompt, const struct ydt_packet *command)
{
    char text[TEXT_SIZE];
    struct writer storage = { 0 };
    struct link_reply reply = { .confirmed = pick(0, 1), .text = any_text(chinese, 0, 40, text) };
    size_t count =
        prompt->kind == LINK_PROMPT_MENU ? 1 : (size_t)pick(0, (int)prompt->option_count);
    while (reply.chosen_count < count)
        reply.chosen[reply.chosen_count++] = (uint8_t)pick(1, (int)prompt->option_count);
    struct ydt_packet response = ydt_write_reply(prompt->kind, &reply, "GB18030");
    response = by_dtmf(command, &response);
    struct link_reply read =
        ydt_read_reply(prompt->kind, prompt->option_count, &response, &storage);
    assert_null(read.problem);
    assert_int_equal(read.chosen_count, count);
    assert_memory_equal(read.chosen, reply.chosen, sizeof read.chosen);
    if (prompt->kind == LINK_PROMPT_CONFIRM)
        assert_int_equal(read.confirmed, reply.confirmed);
    if (prompt->kind == LINK_PROMPT_INPUT)
        assert_string_equal(read.text, text);
    writer_free(&storage);
}

static void test_ydt_questions_and_their_replies(void **state)
{
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        char texts[5][TEXT_SIZE];
        const char *options[4];
        struct link_prompt prompt = { .kind = (enum link_prompt_kind)pick(0, LINK_PROMPT_INPUT),
                                      .text = any_text(chinese, 0, 10, texts[4]),
                                      .options = options };
        if (prompt.kind == LINK_PROMPT_MENU || prompt.kind == LINK_PROMPT_CHOICES)
            prompt.option_count = (size_t)pick(1, 4);
        for (size_t i = 0; i < prompt.option_count; i++)
            options[i] = any_text(chinese, 0, 10, texts[i]);
        if (prompt.kind == LINK_PROMPT_INPUT) {
            prompt.max_len = (uint8_t)pick(14, 255);
            prompt.min_len = pick(0, 1) ? prompt.max_len : (uint8_t)pick(0, 14);
            prompt.digits_only = pick(0, 1);
            prompt.hidden = pick(0, 1);
        }
        struct ydt_packet command;
        struct ydt_prompt read;
        assert_int_equal(ydt_write_prompt(&prompt, "GB18030", &command, NULL), SMC_OK);
        assert_int_equal(ydt_read_prompt(&command, &read, NULL), YDT_SUCCESS);
        assert_int_equal(read.prompt.kind, prompt.kind);
        assert_string_equal(read.prompt.text, prompt.text);
        assert_int_equal(read.prompt.option_count, prompt.option_count);
        for (size_t i = 0; i < prompt.option_count; i++)
            assert_string_equal(read.options[i], options[i]);
        assert_true(read.prompt.min_len == prompt.min_len && read.prompt.max_len == prompt.max_len);
        assert_true(read.prompt.digits_only == prompt.digits_only &&
                    read.prompt.hidden == prompt.hidden);
        ydt_prompt_free(&read);
        check_reply(&prompt, &command);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_protocol_2_messages),
        cmocka_unit_test(test_ydt_deliveries),
        cmocka_unit_test(test_ydt_uploads_by_dtmf),
        cmocka_unit_test(test_ydt_questions_and_their_replies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
