/* Two links over a line that loses or damages each burst of a call in turn, or that echoes. */
#include "dsp/line.h"
#include "gateway/base/text.h"
#include "tests/unit/channels/link/rig.h"

static const struct family {
    const char *name, *protocol;
    bool submits;
    const char *text;
    unsigned damage_at_ms[2]; /* past the preamble of the caller's and the answerer's bursts */
    unsigned first_lost[2];   /* a protocol recovers from the loss of no earlier burst */
} families[] = {
    { "Protocol 1 delivery", "p1", false, "é", { 80, 80 }, { 99, 99 } },
    { "Protocol 1 submission", "p1", true, "é", { 80, 80 }, { 99, 99 } },
    { "Protocol 2 delivery", "p2", false, "é", { 330, 330 }, { 1, 2 } },
    { "Protocol 2 submission", "p2", true, "é", { 330, 330 }, { 1, 2 } },
    { "YD/T delivery, FSK", "ydt-fsk", false, "好", { 130, 120 }, { 1, 1 } },
    { "YD/T submission, FSK", "ydt-fsk", true, "好", { 120, 130 }, { 1, 1 } },
    { "YD/T delivery, DTMF", "ydt-dtmf", false, "好", { 130, 460 }, { 1, 1 } },
    { "YD/T submission, DTMF", "ydt-dtmf", true, "好", { 700, 130 }, { 1, 1 } },
};

/* Two equal messages, so that taking the second for a retransmission would show. */
static void call(const struct family *family, const struct rig_line *line, unsigned bursts[2])
{
    struct rig_end caller, answerer;
    rig_open(&caller,
             (struct rig_setup){ family->protocol, family->submits ? LINK_PHONE : LINK_CENTRE,
                                 .calling = true });
    rig_open(&answerer,
             (struct rig_setup){ family->protocol, family->submits ? LINK_CENTRE : LINK_PHONE,
                                 .setting = "p1.t10=300ms" });
    for (uint8_t mr = 0; mr < 2; mr++) {
        struct link_message *message =
            rig_add_text(&caller, family->submits ? TPDU_SUBMIT : TPDU_DELIVER, family->text);
        message->head.mr = mr;
        TEXT_COPY(message->parties[0].address.text, "12");
    }
    rig_connect(&caller, &answerer, line);

    char expected[64];
    TEXT_FORMAT(expected, "12: %s\n12: %s\n", family->text, family->text);
    /* When D1 is lost with the result, nothing tells the repeat from a new message. */
    if (text_equal(family->protocol, "ydt-dtmf") && !family->submits &&
        line->from[1].fault == RIG_LOSE && (line->from[1].burst == 2 || line->from[1].burst == 3))
        TEXT_FORMAT(expected, "12: %s\n12: %s\n12: %s\n", family->text, family->text, family->text);
    if (!text_equal(rig_events(&answerer), expected) ||
        !text_equal(rig_events(&caller), "delivered 1\ndelivered 1\n"))
        fail_msg("fault %d in the caller's burst %u, %d in the answerer's %u:\n%s%s%s%s",
                 line->from[0].fault, line->from[0].burst, line->from[1].fault, line->from[1].burst,
                 rig_events(&caller), rig_events(&answerer), writer_string(&caller.frames),
                 writer_string(&answerer.frames));
    bursts[0] = caller.bursts;
    bursts[1] = answerer.bursts;
    rig_close(&caller);
    rig_close(&answerer);
}

static void test_each_burst_in_turn(void **state)
{
    const struct family *family = *state;
    unsigned clean[2], faulty[2], recoveries = 0;
    call(family, &(struct rig_line){ 0 }, clean);
    for (int side = 0; side < 2; side++) {
        for (unsigned burst = 1; burst <= clean[side]; burst++) {
            struct rig_line line = { 0 };
            line.from[side].burst = burst;
            line.from[side].damage_at_ms = family->damage_at_ms[side];
            line.from[side].fault = RIG_DAMAGE;
            call(family, &line, faulty);
            recoveries += faulty[side] > clean[side];
            line.from[side].fault = RIG_LOSE;
            if (burst >= family->first_lost[side])
                call(family, &line, faulty);
        }
    }
    assert_true(recoveries >= 3);
}

static void test_echo_causes_no_extra_frame(void **state)
{
    static const unsigned delays_ms[] = { 0, 60, 140 };
    unsigned clean[2], echoed[2];
    call(*state, &(struct rig_line){ 0 }, clean);
    for (size_t i = 0; i < COUNT_OF(delays_ms); i++) {
        struct rig_line line = { delays_ms[i], 0.25f, .noise_rms = line_noise_rms(-13, 25) };
        call(*state, &line, echoed);
        assert_int_equal(echoed[0], clean[0]);
        assert_int_equal(echoed[1], clean[1]);
    }
}

static void test_no_copy_comes_whole(void **state)
{
    const struct family *family = *state;
    static const char text[] = "The quick brown fox jumps over the lazy dog, and does it again.";
    if (text_equal(family->protocol, "ydt-dtmf") && family->submits)
        return; /* the text goes as keys, not in frames */
    for (int plain = 0; plain < 2; plain++) {
        struct rig_end caller, answerer;
        rig_open(&caller,
                 (struct rig_setup){ family->protocol, family->submits ? LINK_PHONE : LINK_CENTRE,
                                     .calling = true });
        rig_open(&answerer,
                 (struct rig_setup){ family->protocol, family->submits ? LINK_CENTRE : LINK_PHONE,
                                     .plain_receiver = plain });
        rig_add_text(&caller, family->submits ? TPDU_SUBMIT : TPDU_DELIVER, text);
        rig_connect(&caller, &answerer,
                    &(struct rig_line){ .from[0] = { RIG_HOLES, .damage_at_ms = 440 } });
        assert_string_equal(rig_events(&caller), plain ? "interrupted 0\n" : "delivered 1\n");
        assert_int_equal(answerer.combined, !plain);
        assert_int_equal(strstr(rig_events(&answerer), text) != NULL, !plain);
        rig_close(&caller);
        rig_close(&answerer);
    }
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, families, test_each_burst_in_turn);
    RUN_TABLE(failures, families, test_echo_causes_no_extra_frame);
    RUN_TABLE(failures, families, test_no_copy_comes_whole);
    return failures;
}
