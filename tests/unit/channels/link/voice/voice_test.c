/* Each clip holds one letter as its samples' value, so a call comes out as a word: the prompts
 * are Hello, Again, Menu, Thanks, Next, Question, Declined and Goodbye; f is the heading and t the
 * text. Reports are d for delivered, c confirmed, i interrupted, p postponed, then ! if declined.
 */
#include "tests/unit/unit.h"

#include <stdlib.h>

#include "channels/link/link.h"

enum { BLOCK = 160 };

struct press {
    int at_ms;
    char key; /* 'x' hangs up */
};

/* With a text of 5 s: hello at 2.5 s, the text from 5.7 to 10.7 s, the menu at 18.5 s. */
static const struct call_case {
    const char *name;
    int messages, text_s;
    struct press presses[4];
    const char *want_said, *want_reports;
} calls[] = {
    { "no key", 1, 5, { { 0 } }, "HftAtMG", "d" },
    { "confirmed in the second reading", 2, 5, { { 14000, '1' } }, "HftAtTNftAtMG", "cd" },
    { "a key cannot confirm what was not heard", 1, 5, { { 8000, '1' } }, "HftAtMG", "d" },
    { "repeated", 1, 5, { { 20000, '2' } }, "HftAtMftMG", "d" },
    { "hung up in the last word", 1, 5, { { 10600, 'x' } }, "Hft", "i" },
    { "hung up after one reading", 2, 5, { { 11500, 'x' } }, "HftA", "d" },
    { "declined unheard", 2, 5, { { 7000, '9' }, { 9000, '9' } }, "HftQDG", "i!" },
    { "one press that comes twice", 1, 5, { { 7000, '9' }, { 7100, '9' } }, "HftQftAtMG", "d" },
    { "room for one reading only", 1, 200, { { 0 } }, "HftMG", "d" },
    { "no room for the next", 2, 100, { { 0 } }, "HftAtMG", "dp" },
    { "the time limit", 1, 310, { { 0 } }, "Hft", "i" },
    { "8 means nothing unless it is offered", 1, 5, { { 7000, '8' } }, "HftAtMG", "d" },
}, adverts[] = {
    { "the menu offers an opt-out", 1, 5, { { 0 } }, "HftAtMOG", "d" },
    { "which ends the call", 2, 5, { { 21000, '8' } }, "HftAtMOUG", "d-" },
    { "and needs no hearing", 2, 5, { { 7000, '8' } }, "HftUG", "i-" },
};

struct host {
    struct link_message message;
    int left;
    struct writer reports;
};

static const struct link_message *on_next(void *arg)
{
    struct host *host = arg;
    return host->left-- > 0 ? &host->message : NULL;
}

static void on_sent(void *arg, const struct link_report *report)
{
    static const char *const letters[] = {
        [LINK_DELIVERED] = "d", [LINK_POSTPONED] = "p", [LINK_INTERRUPTED] = "i"
    };
    writer_format(&((struct host *)arg)->reports, "%s%s",
                  report->confirmed ? "c" : letters[report->result],
                  report->declined    ? "!"
                  : report->opted_out ? "-"
                                      : "");
}

static struct clip clip_of(char letter, int seconds)
{
    struct clip clip = { .count = (size_t)seconds * 8000 };
    clip.samples = memory_zeroed(clip.count, sizeof(int16_t));
    for (size_t i = 0; i < clip.count; i++)
        clip.samples[i] = (unsigned char)letter;
    return clip;
}

static void run_call(struct link *link, const struct press *press, struct writer *said)
{
    int16_t quiet[BLOCK] = { 0 }, out[BLOCK], last = 0;
    for (int now_ms = 0; link_step(link, quiet, out, BLOCK) == LINK_RUNNING; now_ms += 20) {
        if (out[0] && out[0] != last)
            writer_u8(said, (uint8_t)out[0]);
        last = out[0];
        if (press->key == 'x' && press->at_ms == now_ms)
            link_hang_up(link);
        else if (press->key && press->at_ms == now_ms)
            link_key(link, (press++)->key);
    }
}

static void check_call(const struct call_case *c, bool offers_opt_out)
{
    static const struct link_host callbacks = { .next = on_next, .sent = on_sent };
    const struct config config = { .speech = { .call_limit = { 300000 }, .greeting = { 20000 } } };
    const struct rendition rendition = { clip_of('f', 1), clip_of('t', c->text_s), 0 };
    struct host host = { .message = { .rendition = &rendition, .offers_opt_out = offers_opt_out },
                         .left = c->messages };
    struct clip prompts[SAY_PROMPT_COUNT];
    struct writer said = { 0 };
    for (size_t i = 0; i < SAY_PROMPT_COUNT; i++)
        prompts[i] = clip_of("HAMTNQDOUG"[i], 1);
    struct link *link = link_new("voice", &(struct link_setup){ .calling = true,
                                                                .config = &config,
                                                                .host = &callbacks,
                                                                .arg = &host,
                                                                .rendition.prompts = prompts });
    run_call(link, c->presses, &said);
    assert_string_equal(writer_string(&said), c->want_said);
    assert_string_equal(writer_string(&host.reports), c->want_reports);

    link_free(link);
    for (size_t i = 0; i < SAY_PROMPT_COUNT; i++)
        free(prompts[i].samples);
    free(rendition.heading.samples);
    free(rendition.text.samples);
    writer_free(&said);
    writer_free(&host.reports);
}

static void test_call(void **state)
{
    check_call(*state, false);
}

static void test_advert(void **state)
{
    check_call(*state, true);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, calls, test_call);
    RUN_TABLE(failures, adverts, test_advert);
    return failures;
}
