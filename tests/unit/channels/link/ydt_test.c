/* The frames here are written out field by field from the tables of YD/T 1248.2. Each runs in both
 * directions: one link must send these very bytes, and the other must understand them. */
#include <stdlib.h>

#include "channels/link/plain.h"
#include "channels/link/ydt/prompts.h"
#include "gateway/base/hex.h"
#include "tests/unit/channels/link/rig.h"

#define NI_HAO "c4e3 bac3"
#define NUMBER "30313939303030313032"
#define TIME "32362d30332d3134 20 31353a3039" /* 26-03-14 15:09 */

/* Commands: type, length, then the parameters of tables 10, 13, 16, 19, 23 and 26. */
#define QUERY "b0 00"
#define MT "b1 20 00 02 " NUMBER " ff 30 " TIME " " NI_HAO
#define MT_URGENT_BOX_2 "b1 20 04 02 " NUMBER " ff 32 " TIME " " NI_HAO
#define MT_SUBSCRIPTION "b1 1b 00 03 4943503030303031 54512020202020202020 ccecc6f8 ff c7e7"
#define MO "b2 02 00 02"
#define MENU "b3 13 01 01 b2cbb5a5 ff 02 ff ccecc6f8 ff d0c2cec5 ff"
#define CONFIRM "b3 07 02 01 b6a9d4c4 3f"
#define CHOICES "b3 0c 03 01 3f ff 03 ff 61 ff 62 ff 63 ff"
#define INPUT "b3 09 04 01 c3dcc2eb ff 06 1f"
#define INPUT_TEXT "b3 06 04 01 3f ff 14 22"
#define NOTICE "b4 06 03 00 d4d9bcfb"
#define ACCEPTED "b4 0a 03 02 b7a2cbcd b3c9b9a6"
#define REFUSED "b4 0a 03 01 b7a2cbcd caa7b0dc"
#define STATE "b7 01 00"

/* Table 18: receipt wanted, "110*1#120", the separator, the text. */
#define UPLOAD "01 3131302a31 23 313230 ff " NI_HAO

struct exchange {
    const char *command;
    const char *response; /* as an FSK uplink sends it */
    const char *keys;     /* the same by DTMF, after D1 */
};

static const char *const menu_options[] = { "天气", "新闻" }, *const letters[] = { "a", "b", "c" };

static const struct link_prompt prompts[] = {
    { LINK_PROMPT_MENU, "菜单", .options = menu_options, .option_count = 2 },
    { .kind = LINK_PROMPT_CONFIRM, .text = "订阅?" },
    { LINK_PROMPT_CHOICES, "?", .options = letters, .option_count = 3 },
    { LINK_PROMPT_INPUT, "密码", .min_len = 6, .max_len = 6, .digits_only = true, .hidden = true },
    { LINK_PROMPT_INPUT, "?", .min_len = 2, .max_len = 20 },
    { LINK_PROMPT_NOTICE, "再见", .notice = LINK_NOTICE_CONFIRMED },
};

static const struct link_reply replies[] = {
    { .chosen = { 2 }, .chosen_count = 1 },
    { .confirmed = true },
    { .chosen = { 1, 3 }, .chosen_count = 2 },
    { .text = "123450" },
    { .text = "北京" },
    { .problem = NULL },
};

static void prepare_deliveries(struct rig_end *end, enum link_role role)
{
    static const struct link_subscription weather = { "ICP00001", "TQ", "天气" };
    if (role == LINK_PHONE)
        return;
    rig_add_text(end, TPDU_DELIVER, "你好");
    struct link_message *urgent = rig_add_text(end, TPDU_DELIVER, "你好");
    urgent->urgent = true;
    urgent->box = 2;
    rig_add_text(end, TPDU_DELIVER, "晴")->subscription = &weather;
}

static void prepare_full_store(struct rig_end *end, enum link_role role)
{
    if (role == LINK_PHONE)
        rig_fill_memory(end);
    else
        rig_add_text(end, TPDU_DELIVER, "你好");
}

static void prepare_upload(struct rig_end *end, enum link_role role)
{
    if (role == LINK_CENTRE)
        return;
    struct link_message *message = rig_add_text(end, TPDU_SUBMIT, "你好");
    message->head.status_report = true;
    message->parties[0] = (struct link_party){ { ADDRESS_UNKNOWN, "110" }, 1 };
    message->parties[1] = (struct link_party){ { ADDRESS_UNKNOWN, "120" }, -1 };
    message->party_count = 2;
}

static void prepare_refusal(struct rig_end *end, enum link_role role)
{
    prepare_upload(end, role);
    end->answer.fcs = FCS_BAD_DESTINATION;
}

static void prepare_menus(struct rig_end *end, enum link_role role)
{
    end->prompts = prompts;
    end->prompts_left = COUNT_OF(prompts);
    end->replies = replies;
    if (role == LINK_CENTRE)
        rig_add_text(end, TPDU_DELIVER, "你好");
}

#define UPLOAD_KEYS "BDCD131313D20312331323DCC#4B3*0#3"

static const struct call {
    const char *name;
    bool phone_calls, on_demand;
    void (*prepare)(struct rig_end *end, enum link_role role);
    struct exchange exchanges[10];
    const char *centre_events, *phone_events;
} calls[] = {
    { "deliveries to both stores",
      false,
      false,
      prepare_deliveries,
      { { MT, "00", "AA" }, { MT_URGENT_BOX_2, "00", "AA" }, { MT_SUBSCRIPTION, "00", "AA" } },
      "delivered 1\ndelivered 1\ndelivered 1\n",
      "0199000102: 你好\n0199000102: 你好\nICP00001/TQ/天气: 晴\n" },
    { "a full store",
      false,
      false,
      prepare_full_store,
      { { MT, "a1", "A1" } },
      "full 0 fcs d0\n",
      "0199000102: 你好\n" },
    { "an upload",
      true,
      false,
      prepare_upload,
      { { QUERY, "00 00000001", "BDDDDDDD1" },
        { MO, "00 " UPLOAD, UPLOAD_KEYS },
        { ACCEPTED, "00", NULL },
        { MO, "00", "BDD" } },
      "110*1,120: 你好\n",
      "delivered 1\n" },
    { "a refused upload",
      true,
      false,
      prepare_refusal,
      { { QUERY, "00 00000001", "BDDDDDDD1" },
        { MO, "00 " UPLOAD, UPLOAD_KEYS },
        { REFUSED, "00 00", "BDD" },
        { MO, "00", "BDD" } },
      "110*1,120: 你好\n",
      "refused 0 fcs ff (发送失败)\n" },
    { "every kind of question",
      true,
      true,
      prepare_menus,
      { { QUERY, "00 89abcdef", "B890*#ABC" },
        { MENU, "00 02", "BD2" },
        { CONFIRM, "00 00", "BDD" },
        { CHOICES, "00 02 01 03", "BD2D1D3" },
        { INPUT, "00 06 313233343530", "BD631323334353D" },
        { INPUT_TEXT, "00 04 b1b1bea9", "BD4*1*1*B09" },
        { NOTICE, "00 00", "BDD" },
        { MT, "00", "AA" } },
      "service 89abcdef\nreply 2\nreply yes\nreply 1 3\nreply 123450\nreply 北京\nreply\ndelivered "
      "1\n",
      "prompt 1 菜单|天气|新闻\nprompt 2 订阅?\nprompt 3 ?|a|b|c\nprompt 4 密码 6-6 digits hidden\n"
      "prompt 4 ? 2-20\nprompt 0 再见\n0199000102: 你好\n" },
};

/* Figures 5 and 7: type, length, sequence number, message, checksum. */
static void write_frame(struct writer *script, char direction, uint8_t type, size_t sequence,
                        const char *hex)
{
    struct writer bytes = { 0 };
    writer_bytes(&bytes, (uint8_t[]){ type, 0, (uint8_t)sequence }, 3);
    assert_int_equal(hex_decode(hex, &bytes, NULL), SMC_OK);
    bytes.bytes[1] = (uint8_t)(bytes.len - 2);
    uint8_t sum = 0;
    for (size_t i = 0; i < bytes.len; i++)
        sum += bytes.bytes[i];
    writer_u8(&bytes, (uint8_t)-sum);
    writer_format(script, "%c ", direction);
    writer_hex(script, bytes.bytes, bytes.len);
    writer_u8(script, '\n');
    writer_free(&bytes);
}

static void run_call(const struct call *call, enum link_role role, bool dtmf)
{
    char down = role == LINK_CENTRE ? '<' : '>', up = role == LINK_CENTRE ? '>' : '<';
    struct writer script = { 0 };
    writer_format(&script, "%c CAS\n%c keys %s\n", down, up, dtmf ? "A" : "B");
    for (size_t i = 0; i == 0 || call->exchanges[i - 1].command; i++) {
        bool last = !call->exchanges[i].command;
        struct exchange exchange =
            last ? (struct exchange){ STATE, "00", NULL } : call->exchanges[i];
        write_frame(&script, down, 0x84, dtmf ? 1 : i, exchange.command);
        if (dtmf)
            writer_format(&script, "%c keys D1%s%s\n", up, exchange.keys ? " " : "",
                          exchange.keys ? exchange.keys : "");
        else
            write_frame(&script, up, 0x87, last ? 0xff : i + 1, exchange.response);
    }
    struct rig_end end;
    rig_open(&end, (struct rig_setup){ dtmf ? "ydt-dtmf" : "ydt-fsk", role,
                                       call->phone_calls == (role == LINK_PHONE), NULL,
                                       call->on_demand, .service_code = 0x89abcdef });
    call->prepare(&end, role);
    rig_script(&end, writer_string(&script));
    assert_int_equal(rig_run_out(&end), LINK_END_RELEASED);
    assert_string_equal(rig_events(&end),
                        role == LINK_CENTRE ? call->centre_events : call->phone_events);
    rig_close(&end);
    writer_free(&script);
}

static void test_call(void **state)
{
    for (int dtmf = 0; dtmf < 2; dtmf++) {
        run_call(*state, LINK_CENTRE, dtmf);
        run_call(*state, LINK_PHONE, dtmf);
    }
}

#define CENTRE_ANSWERS                                                                             \
    {                                                                                              \
        .protocol = "ydt-fsk", .role = LINK_CENTRE                                                 \
    }
#define CENTRE_CALLS                                                                               \
    {                                                                                              \
        .protocol = "ydt-fsk", .role = LINK_CENTRE, .calling = true                                \
    }
#define FSK_PHONE                                                                                  \
    {                                                                                              \
        .protocol = "ydt-fsk", .role = LINK_PHONE                                                  \
    }
#define DTMF_PHONE                                                                                 \
    {                                                                                              \
        .protocol = "ydt-dtmf", .role = LINK_PHONE                                                 \
    }
#define BY_FSK "< CAS\n> keys B\n"
#define BY_DTMF "< CAS\n> keys A\n"
#define SENDS_MT "< 8423..\n"
#define HANGS_UP "< 840401b70100bf\n"
#define ASKS_FOR_TEXT "< 840300b000c9\n> 8706 01 00 00000001+\n< 840501b2020002c0\n"

static void ask_menu(struct rig_end *end)
{
    end->prompts = prompts;
    end->prompts_left = 1;
}

static const struct rig_transcript transcripts[] = {
    { "CAS goes three times",
      CENTRE_CALLS,
      { "你好" },
      .script = "< CAS\n< CAS\n> keys 5\n< CAS\n",
      .end = LINK_END_NO_PEER },
    { "another key for FSK",
      { "ydt-dtmf", LINK_CENTRE, true, .setting = "ydt.fsk_key=C" },
      { "你好" },
      .script = "< CAS\n> keys B\n< CAS\n> keys C\n< 842300..\n> 8702ff00+\n",
      "delivered 1\n",
      LINK_END_RELEASED },
    { "silence, a wrong number and damage each cost a retransmission",
      CENTRE_CALLS,
      { "你好" },
      .script = BY_FSK SENDS_MT SENDS_MT "> 870100+\n" SENDS_MT "> 8702010000\n< 840400b70100c0\n",
      "interrupted 0\n",
      LINK_END_ERRORS },
    { "D0, then a result whose D1 was lost",
      CENTRE_CALLS,
      { "你好" },
      .script = BY_DTMF SENDS_MT "> keys D0\n" SENDS_MT "> keys AA\n" HANGS_UP,
      "delivered 1\n",
      LINK_END_RELEASED },
    { "the other DTMF results",
      CENTRE_CALLS,
      { "你好", "你好" },
      .script = BY_DTMF SENDS_MT "> keys D1A0\n" SENDS_MT "> keys D1A4\n" HANGS_UP,
      "unsuitable 0 (the telephone has no such store)\nrefused 0 fcs ff (the telephone reported an "
      "unspecified error)\n",
      LINK_END_RELEASED },
    { "other return codes",
      CENTRE_CALLS,
      { "你好", "你好" },
      .script = BY_FSK SENDS_MT "> 87020101+\n" SENDS_MT "> 87020277+\n< 840402b70100be\n",
      "unsuitable 0 (the telephone does not support this command)\nrefused 0 fcs ff (the telephone "
      "gave a reserved return code)\n",
      LINK_END_RELEASED },
    { "a telephone that leaves with FF",
      CENTRE_CALLS,
      { "你好" },
      .script = BY_FSK SENDS_MT "> 8701ff+\n",
      "interrupted 0\n",
      LINK_END_RELEASED },
    { "an emoji is refused",
      CENTRE_CALLS,
      { "😀" },
      .script = BY_DTMF HANGS_UP,
      "unsuitable 0 (the telephone's character set, GB2312, has nothing for U+1F600)\n",
      LINK_END_RELEASED },
    { "GB 18030 is read, and an upload may end the call", CENTRE_ANSWERS,
      .script = BY_FSK ASKS_FOR_TEXT "> 870b ff 00 00 313130 ff 9439fc36+\n", "110: 😀\n",
      LINK_END_RELEASED },
    { "six recipients, half a character and a cipher text are refused", CENTRE_ANSWERS,
      .script = BY_FSK ASKS_FOR_TEXT
      "> 870f 02 00 00 3123322333233423352336 ff+\n< 84..\n> 8703030000+\n< 840503b2..\n"
      "> 8706 04 00 00 31 ff c4+\n< 84..\n> 8703050000+\n< 840505b2..\n"
      "> 8707 06 00 00 8f11c3a0+\n< 84..\n> 8701ff+\n",
      .end = LINK_END_RELEASED },
    { "a slow user, and a choice that was not offered", CENTRE_ANSWERS, .prepare = ask_menu,
      .script = BY_DTMF "< 840301b000c8\n> keys D1BDDDDDDDD\n< 841601b3..\n> keys D1\nquiet "
                        "20000\n> keys BD3\n" HANGS_UP,
      "service 00000000\nreply the reply chooses an option that was not offered\n",
      LINK_END_RELEASED },
    { "a user who never replies",
      { .protocol = "ydt-fsk", .setting = "ydt.tss_user=12s" },
      .prepare = ask_menu,
      .script = BY_FSK "< 840300b000c9\n> 8706 01 00 00000000+\n< 841601b3..\n> 870102+\n< "
                       "841601b3..\n> 870102+\n" HANGS_UP,
      "service 00000000\n",
      LINK_END_TIMEOUT },

    { "a telephone asks again for a damaged first frame, and for a wrong number", FSK_PHONE,
      .script = "> CAS\n< keys B\n> 8403 00 b000 00\n< 87010078\n> 8423 00 " MT
                "+\n< 8702010076\n> 8423 00 " MT "+\n< 8702010076\n",
      "0199000102: 你好\n", LINK_END_TIMEOUT },
    { "a telephone's return codes", FSK_PHONE,
      .script =
          "> CAS\n< keys B\n> 8403 00 b500+\n< 87020101..\n> 8406 01 b103 10 02 41+\n< 87020202..\n"
          "> 8406 02 b303 05 01 41+\n< 87020303..\n> 8406 03 b403 01 00 41+\n< 87020404..\n"
          "> 8404 04 b70101+\n< 87020505..\n> 8406 05 b103 00 02 41+\n< 8702069f..\n"
          "> 8406 06 b103 00 05 41+\n< 870207a0..\n> 8405 07 b202 04 02+\n< 87020802..\n"
          "> 8406 08 b303 02 03 41+\n< 87020902..\n",
      .end = LINK_END_TIMEOUT },
    { "a DTMF telephone's D0 and refusal", DTMF_PHONE,
      .script =
          "> CAS\n< keys A\n> 8403 01 b000 00\n< keys D0\n> 8406 01 b103 08 02 41+\n< keys D1 A4\n",
      .end = LINK_END_TIMEOUT },
    { "no CAS", DTMF_PHONE, .script = "", .end = LINK_END_NO_PEER },
};

static void test_sequence_numbers_skip_ff(void **state)
{
    (void)state;
    struct link_prompt notices[256];
    for (size_t i = 0; i < COUNT_OF(notices); i++)
        notices[i] = (struct link_prompt){ .notice = LINK_NOTICE_PASSING };
    struct rig_end phone, centre;
    rig_open(&phone, (struct rig_setup){ "ydt-fsk", LINK_PHONE, true, .on_demand = true });
    rig_open(&centre, (struct rig_setup)CENTRE_ANSWERS);
    centre.prompts = notices;
    centre.prompts_left = COUNT_OF(notices);
    rig_connect(&phone, &centre, &(struct rig_line){ 0 });
    assert_non_null(strstr(writer_string(&centre.frames), "8405feb4020302be\n840500b4020302bc\n"));
    assert_int_equal(centre.bursts, 3 + COUNT_OF(notices));
    rig_close(&phone);
    rig_close(&centre);
}

static void test_texts_are_cut_between_characters(void **state)
{
    (void)state;
    char *chinese = rig_repeat("好", 70), *text = memory_format("a%s€ñ·—", chinese);
    struct link_message message = { .party_count = 1 };
    struct plain_units units = { .count = 0 };
    assert_int_equal(
        body_from_text(&message.body, text, strlen(text), &(struct body_options){ 0 }, NULL),
        SMC_OK);
    assert_int_equal(plain_split(&units, &message, "GB2312", 140, NULL), SMC_OK);
    assert_int_equal(units.count, 2);
    assert_int_equal(plain_unit(&units, 0).left, 139);
    assert_int_equal(plain_unit(&units, 1).left, 10);
    assert_memory_equal(plain_unit(&units, 1).next,
                        "\xba\xc3"
                        "EURn\xa1\xa4\xa1\xaa",
                        10);
    assert_true(units.transliterated);
    plain_units_free(&units);
    body_free(&message.body);
    free(chinese);
    free(text);
}

static void test_a_prompt_has_250_bytes(void **state)
{
    (void)state;
    char *text = rig_repeat("好", 126);
    struct ydt_packet packet;
    struct link_prompt prompt = { .kind = LINK_PROMPT_CONFIRM, .text = text };
    assert_int_equal(ydt_write_prompt(&prompt, "GB2312", &packet, NULL), SMC_ERR_TOO_LONG);
    prompt.text += strlen("好");
    assert_int_equal(ydt_write_prompt(&prompt, "GB2312", &packet, NULL), SMC_OK);
    assert_int_equal(packet.len, 254);
    free(text);
}

static void test_keys_from_outside_the_audio(void **state)
{
    (void)state;
    struct rig_end centre;
    rig_open(&centre, (struct rig_setup)CENTRE_CALLS);
    rig_add_text(&centre, TPDU_DELIVER, "你好");
    rig_expect(&centre, "CAS");
    link_key(centre.link, 'A');
    rig_expect(&centre, "8423..");
    for (const char *key = "D1A"; *key; key++) {
        link_key(centre.link, *key);
        rig_script(&centre, *key == 'D' ? "> keys D\n" : "quiet 200\n"); /* a remnant; jitter */
    }
    link_key(centre.link, 'A');
    rig_script(&centre, HANGS_UP);
    assert_string_equal(rig_events(&centre), "delivered 1\n");
    rig_close(&centre);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_sequence_numbers_skip_ff),
        cmocka_unit_test(test_texts_are_cut_between_characters),
        cmocka_unit_test(test_a_prompt_has_250_bytes),
        cmocka_unit_test(test_keys_from_outside_the_audio),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, calls, test_call);
    RUN_TABLE(failures, transcripts, rig_run_transcript);
    return failures;
}
