#include "tests/fuzz/call.h"

#include "tests/fuzz/fuzz.h"

struct call {
    struct link *link;
    enum link_end end;
    uint8_t flags;
    struct modem_burst burst;
    uint64_t now, limit;
    uint64_t turn_end; /* of the link's last burst, if it has sent one since the last event */
    struct link_message outgoing;
    unsigned given, reported, prompts_sent;
    bool answer_due;
};

static const int16_t silence[CALL_BLOCK];
static const char keys[] = "0123456789ABCD*#!";

static void check_text(const char *text)
{
    REQUIRE(!text || fuzz_is_utf8(text, strlen(text)));
}

static const struct link_message *on_next(void *arg)
{
    struct call *call = arg;
    if (!(call->flags & CALL_HAS_TEXT) || call->given == 2)
        return NULL;
    call->given++;
    return &call->outgoing;
}

static void on_sent(void *arg, const struct link_report *report)
{
    struct call *call = arg;
    REQUIRE(++call->reported == call->given);
    check_text(report->detail);
}

static void answer(struct call *call)
{
    if (!call->answer_due)
        return;
    call->answer_due = false;
    link_answer(call->link,
                &(struct link_answer){ .fcs = call->flags & CALL_REFUSES ? FCS_STORAGE_FULL : 0,
                                       .stamp = call->outgoing.head.scts });
}

static void on_received(void *arg, const struct link_message *message)
{
    struct call *call = arg;
    REQUIRE(!call->answer_due && message->party_count <= LINK_RECIPIENTS_MAX);
    for (size_t i = 0; i < message->party_count; i++)
        check_text(message->parties[i].address.text);
    fuzz_check_body(&message->body);
    call->answer_due = true;
    if (!(call->flags & CALL_HOLDS_ANSWER))
        answer(call);
}

static void on_frame(void *arg, const struct link_frame *frame)
{
    struct call *call = arg;
    check_text(frame->type);
    call_checksum(frame->bytes, frame->len);
    if (frame->sent)
        call->turn_end = frame->at_samples + (text_equal(frame->type, "DTMF")
                                                  ? frame->len * LINK_MS(120)
                                                  : modem_burst_samples(&call->burst, frame->len));
}

static void on_requested(void *arg, uint32_t service_code)
{
    static const char *const options[] = { "a", "b", "天气" };
    static const struct link_prompt prompts[] = {
        { LINK_PROMPT_MENU, "菜单", .options = options, .option_count = 2 },
        { .kind = LINK_PROMPT_CONFIRM, .text = "订阅?" },
        { LINK_PROMPT_CHOICES, "?", .options = options, .option_count = 3 },
        { LINK_PROMPT_INPUT, "密码", .min_len = 6, .max_len = 6, .digits_only = true },
        { LINK_PROMPT_INPUT, "?", .min_len = 2, .max_len = 20 },
        { LINK_PROMPT_NOTICE, "再见", .notice = LINK_NOTICE_CONFIRMED },
    };
    struct call *call = arg;
    call->prompts_sent += service_code % COUNT_OF(prompts);
    size_t next = call->prompts_sent++;
    link_prompt(call->link, next < COUNT_OF(prompts) ? &prompts[next] : NULL, NULL);
}

static void on_replied(void *arg, const struct link_reply *reply)
{
    REQUIRE(reply->chosen_count <= LINK_OPTIONS_MAX);
    check_text(reply->text);
    on_requested(arg, 0);
}

static void on_prompted(void *arg, const struct link_prompt *prompt)
{
    struct call *call = arg;
    check_text(prompt->text);
    for (size_t i = 0; i < prompt->option_count; i++)
        check_text(prompt->options[i]);
    link_reply(call->link, &(struct link_reply){ NULL, true, { 1 }, 1, "123456" });
}

static bool is_running(const struct call *call)
{
    return call->end == LINK_RUNNING && call->now + CALL_BLOCK <= call->limit;
}

void call_play(struct call *call, const int16_t *samples, size_t count)
{
    int16_t out[CALL_BLOCK];
    if (!is_running(call))
        return;
    call->end = link_step(call->link, samples, out, count);
    call->now += count;
}

void call_pause(struct call *call, unsigned ms)
{
    for (unsigned i = 0; i < LINK_MS(ms) / CALL_BLOCK; i++)
        call_play(call, silence, CALL_BLOCK);
}

uint8_t call_checksum(const uint8_t *bytes, size_t len)
{
    unsigned sum = 0;
    for (size_t i = 0; i < len; i++)
        sum += bytes[i];
    return (uint8_t)-sum;
}

bool call_take_frame(struct reader *input, struct modem_frame *out)
{
    struct reader payload;
    *out = (struct modem_frame){ .bytes = { fuzz_byte(input) }, .level_dbm0 = -16 };
    if (!reader_lv(input, &payload))
        return false;
    out->bytes[1] = (uint8_t)payload.left;
    memcpy(out->bytes + 2, payload.next, payload.left);
    out->len = payload.left + 3;
    out->bytes[out->len - 1] = call_checksum(out->bytes, out->len - 1);
    return true;
}

bool call_take_heard(struct reader *input, enum call_event event, struct modem_frame *out)
{
    *out = (struct modem_frame){ .verdict = MODEM_FRAME_EMPTY };
    if (event != CALL_LEADER && !call_take_frame(input, out))
        return false;
    if (event == CALL_DAMAGED_FRAME) {
        out->verdict = MODEM_FRAME_BAD_CHECKSUM;
        out->bytes[out->len - 1]++;
    } else if (event == CALL_CUT_FRAME) {
        out->verdict = MODEM_FRAME_CUT;
        out->len /= 2;
    }
    return true;
}

char call_take_key(struct reader *input)
{
    return keys[fuzz_byte(input) % strlen(keys)];
}

static void await_turn(struct call *call)
{
    uint64_t patience_end = call->now + LINK_MS(2000);
    while (is_running(call) &&
           call->now < (call->turn_end ? call->turn_end + LINK_MS(100) : patience_end))
        call_play(call, silence, CALL_BLOCK);
}

static void play_event(struct call *call, struct reader *input, const struct call_medium *medium)
{
    uint8_t head = fuzz_byte(input);
    enum call_event event = head % 8;
    struct modem_frame frame;
    struct reader bytes;
    if (head / 8 == CALL_IN_TURN)
        await_turn(call);
    else
        call_pause(call, head / 8 * 100u);
    call->turn_end = 0;
    if (event <= CALL_LEADER && call_take_heard(input, event, &frame)) {
        frame.standard = call->burst.standard;
        medium->frame(call, &call->burst, &frame);
    } else if (event == CALL_ANSWER) {
        answer(call);
    } else if (event == CALL_SIGNALLED_KEY) {
        link_key(call->link, keys[fuzz_byte(input) % 16]);
    } else if (event == CALL_KEYS && reader_lv(input, &bytes)) {
        while (bytes.left && is_running(call))
            medium->key(call, call_take_key(&bytes));
    } else if (event == CALL_SAMPLES && reader_lv(input, &bytes)) {
        int16_t samples[CALL_BLOCK];
        memcpy(samples, bytes.next, bytes.left);
        call_play(call, samples, bytes.left / sizeof *samples);
    }
}

static struct link_message outgoing_text(uint8_t flags)
{
    static const struct link_subscription labels = { "p", "s", "天气" };
    bool from_phone = flags & CALL_AS_PHONE;
    const char *text =
        flags & CALL_IN_CHINESE
            ? "你好"
            : "Two units in any protocol, since none of them holds more than 160 characters of an "
              "ordinary text, and this one, with a é and a € that some must replace, has a few "
              "more.";
    struct link_message message = {
        .head = { .type = from_phone ? TPDU_SUBMIT : TPDU_DELIVER, .scts = { 1773497366, 3600 } },
        .parties = { { { ADDRESS_UNKNOWN, "0199000102" }, -1 } },
        .party_count = 1,
        .box = -1,
        .subscription = flags & CALL_SUBSCRIPTION ? &labels : NULL,
    };
    REQUIRE(body_from_text(&message.body, text, strlen(text), NULL, NULL) == SMC_OK);
    return message;
}

void call_run(struct reader input, const struct call_medium *medium)
{
    static const struct link_host host = { on_next,      on_sent,    on_received, on_frame,
                                           on_requested, on_replied, on_prompted };
    static const struct {
        const char *name;
        struct modem_burst burst;
    } protocols[] = {
        { "p1", { MODEM_V23, -16, 0, 80, 5 } },
        { "p2", { MODEM_V23, -16, 300, 80, 5 } },
        { "ydt-fsk", { MODEM_BELL202, -16, 80, 40, 5 } },
        { "ydt-dtmf", { MODEM_BELL202, -16, 80, 40, 5 } },
        { "voice", { MODEM_V23, -16, 0, 80, 5 } },
    };
    static int16_t sound[LINK_MS(500)];
    struct rendition spoken = { { sound, COUNT_OF(sound) }, { sound, COUNT_OF(sound) }, 0 };
    struct clip prompts[SAY_PROMPT_COUNT];
    for (size_t i = 0; i < COUNT_OF(prompts); i++)
        prompts[i] = spoken.text;
    size_t protocol = fuzz_byte(&input) % COUNT_OF(protocols);
    struct call call = { .flags = fuzz_byte(&input),
                         .burst = protocols[protocol].burst,
                         .limit = (uint64_t)medium->seconds_max * MODEM_RATE_HZ };
    if (text_equal(protocols[protocol].name, "voice"))
        call.flags &= (uint8_t)~CALL_AS_PHONE; /* which is a person */
    call.outgoing = outgoing_text(call.flags);
    call.outgoing.rendition = &spoken;
    call.link = link_new(
        protocols[protocol].name,
        &(struct link_setup){ .role = call.flags & CALL_AS_PHONE ? LINK_PHONE : LINK_CENTRE,
                              .calling = call.flags & CALL_CALLING,
                              .config = fuzz_config(),
                              .host = &host,
                              .arg = &call,
                              .on_demand = call.flags & CALL_ON_DEMAND,
                              .rendition.prompts = prompts });
    REQUIRE(call.link);
    while (input.left && is_running(&call))
        play_event(&call, &input, medium);
    answer(&call);
    while (medium->must_end && is_running(&call))
        call_pause(&call, 100);
    REQUIRE(!medium->must_end || call.end != LINK_RUNNING);
    link_hang_up(call.link);
    REQUIRE(call.reported == call.given);
    link_free(call.link);
    body_free(&call.outgoing.body);
}
