/* What short parts gain: 160-character texts from a Protocol 1 centre to a telephone that does not
 * combine repeats, over a line that loses packets both ways, within the usual retries. */
#include <stdio.h>

#include "gateway/base/text.h"
#include "gateway/service/deliver/short_parts.h"
#include "tests/bench/modem/bench.h"
#include "tests/unit/channels/link/rig.h"

enum { TEXTS = 300, CHARACTERS = 160 };

enum policy { WHOLE, FIRST_TEXT, LATER_TEXT, POLICIES };

struct totals {
    unsigned delivered, calls;
    double line_s;
};

/* Makes one call, and keeps the message's progress as the centre would. */
static struct link_report call(struct message *message, const struct subscriber *line, float loss,
                               struct totals *totals)
{
    struct rig_end centre, phone;
    rig_open(&centre, (struct rig_setup){ "p1", LINK_CENTRE, .calling = true });
    rig_open(&phone, (struct rig_setup){ "p1", LINK_PHONE, .plain_receiver = true });
    struct message leased = *message;
    leased.body = body_copy(&message->body);
    bool cut = short_parts_cut(centre.config, line, 0, &leased);
    TEXT_COPY(message->form, cut ? SHORT_PARTS_FORM : "");
    struct link_message *sent = rig_add_text(&centre, TPDU_DELIVER, "");
    body_free(&sent->body);
    sent->body = leased.body;
    sent->units_done = message->units_done;

    centre.report = (struct link_report){ LINK_INTERRUPTED, message->units_done, .fcs = 0 };
    rig_connect(&centre, &phone, &(struct rig_line){ .loss_ratio = loss, .seed = ++totals->calls });
    totals->line_s += centre.now_ms / 1000.0;
    message->tries = centre.report.units_done > message->units_done ? 0 : message->tries;
    message->units_done = centre.report.units_done;
    rig_close(&centre);
    rig_close(&phone);
    return centre.report;
}

static void deliver(enum policy policy, float loss, int retries, uint64_t seed,
                    struct totals *totals)
{
    char text[CHARACTERS];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = (char)('a' + unit_random(&seed) % 26);
    struct subscriber line = { .whole_texts = policy == WHOLE,
                               .lossy_until_ms = policy == LATER_TEXT };
    struct message message = MESSAGE_BLANK;
    body_from_text(&message.body, text, sizeof text, NULL, NULL);
    struct link_report report;
    do {
        report = call(&message, &line, loss, totals);
        line.lossy_until_ms |= report.repeats_asked >= SHORT_PARTS_REPEATS_MIN;
    } while (report.result != LINK_DELIVERED && message.tries++ < retries);
    totals->delivered += report.result == LINK_DELIVERED;
    body_free(&message.body);
}

void bench_short_parts(struct bench *bench)
{
    static const int losses[] = { 1, 3, 5 };
    static const char *const names[] = { "whole", "cut after a failure", "cut from the start" };
    struct config *config;
    assert_int_equal(config_load(&(struct config_source){ 0 }, &config, NULL), SMC_OK);
    printf("%-36s %11s %7s %12s\n", "Texts to a plain receiver", "% delivered", "calls",
           "line-seconds");
    for (size_t i = 0; i < COUNT_OF(losses); i++) {
        struct totals all[POLICIES] = { 0 };
        for (enum policy policy = WHOLE; policy < POLICIES; policy++) {
            struct totals *totals = &all[policy];
            for (unsigned seed = 0; seed < TEXTS; seed++)
                deliver(policy, (float)losses[i] / 100, (int)config->delivery.retries.count, seed,
                        totals);
            bench_verdict(bench, totals->delivered >= all[WHOLE].delivered,
                          "%d%% loss, %-27s %11.1f %7.1f %12.1f", losses[i], names[policy],
                          100.0 * totals->delivered / TEXTS, (double)totals->calls / TEXTS,
                          totals->line_s / TEXTS);
        }
    }
    config_free(config);
}
