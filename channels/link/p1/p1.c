/* p1.c - the data link of ES 201 912 Protocol 1, as STI 27 profiles it.
 * The end that answers sends EST and then the reports; the caller sends DATA and then REL. */
#include <stdlib.h>

#include "channels/link/class.h"
#include "channels/link/duplex.h"
#include "channels/link/outbox.h"
#include "channels/link/p1/frames.h"
#include "gateway/base/memory.h"
#include "gateway/locale/catalogue.h"
#include "gateway/numbering/dialplan.h"

enum { TAIL_BITS = 10, ERROR_FRAME_LEN = FRAME_OVERHEAD + 1 };

enum p1_state {
    WAIT_EST,    /* calling */
    WAIT_REPORT, /* calling */
    WAIT_DATA,
    WAIT_HOST,
    ENDING,
};

struct p1 {
    struct link link;
    struct link_setup setup;
    const struct config_p1 *settings;
    struct duplex duplex;
    struct outbox outbox;
    enum p1_state state;
    struct frame repeatable; /* what an ERROR asks for */
    int errors_sent, repeats;

    struct frame data, report; /* the last DATA received, and our answer to it */
    bool report_in_doubt;      /* the far end may not have heard that answer */
};

static void await_reply(struct p1 *p1)
{
    const struct config_p1 *settings = p1->settings;
    duplex_wait(&p1->duplex, p1->state == WAIT_EST      ? settings->est_wait
                             : p1->state == WAIT_REPORT ? settings->t12
                                                        : settings->data_wait);
}

static void send_new(struct p1 *p1, const struct frame *frame, enum p1_state state)
{
    p1->state = state;
    p1->repeatable = *frame;
    p1->errors_sent = p1->repeats = 0;
    duplex_send(&p1->duplex, frame);
    await_reply(p1);
}

static void end_link(struct p1 *p1, enum link_end end, bool with_rel)
{
    struct config_duration linger = { 0 };
    p1->state = ENDING;
    duplex_cancel(&p1->duplex);
    if (with_rel) {
        struct frame rel = frame_make(P1_REL, NULL, 0);
        duplex_send(&p1->duplex, &rel);
        linger = p1->settings->release_wait;
    }
    duplex_finish(&p1->duplex, end, linger);
    outbox_interrupt(&p1->outbox, end);
}

static void give_up(struct p1 *p1, enum link_end why)
{
    end_link(p1, duplex_peer_heard(&p1->duplex) ? why : LINK_END_NO_PEER, p1->state != WAIT_EST);
}

static void send_next_unit(struct p1 *p1)
{
    struct outbox *outbox = &p1->outbox;
    while (outbox_fill(outbox)) {
        struct frame data;
        struct fault fault;
        if (outbox->units_done >= p1_unit_count(outbox->message)) {
            outbox_settle(outbox, LINK_DELIVERED, 0, NULL);
        } else if (p1_data_frame(outbox->message, outbox->units_done, &data, &fault) != SMC_OK) {
            outbox_settle(outbox, LINK_UNSUITABLE, 0, fault.detail);
        } else if (outbox_postpone(outbox, duplex_has_room(&p1->duplex, data.len))) {
            break;
        } else {
            send_new(p1, &data, WAIT_REPORT);
            return;
        }
    }
    end_link(p1, LINK_END_RELEASED, true);
}

static void on_report(struct p1 *p1, const struct modem_frame *frame)
{
    if (frame->bytes[0] == P1_ACK) {
        outbox_advance(&p1->outbox, p1_unit_count(p1->outbox.message));
    } else {
        struct writer text = { 0 };
        uint8_t fcs = p1_read_refusal(frame_payload(frame->bytes, frame->len), &text);
        outbox_refuse(&p1->outbox, fcs, text.len ? writer_string(&text) : NULL);
        writer_free(&text);
    }
    send_next_unit(p1);
}

static void p1_answer(struct link *link, const struct link_answer *answer)
{
    struct p1 *p1 = CONTAINER_OF(link, struct p1, link);
    if (p1->state != WAIT_HOST)
        return;
    p1->report = p1_report_frame(p1->setup.role, answer);
    p1->report_in_doubt = false;
    send_new(p1, &p1->report, WAIT_DATA);
}

/* There are no sequence numbers. TP-MR tells one SUBMIT from the next, but two DELIVERs can be
 * equal, so a telephone takes one for a repeat only when its ACK seems to have gone astray. */
static bool is_retransmission(const struct p1 *p1, const struct modem_frame *frame)
{
    return frame_equal(&p1->data, frame->bytes, frame->len) && p1->report.bytes[0] == P1_ACK &&
           (p1->setup.role == LINK_CENTRE || p1->report_in_doubt);
}

static void refuse_malformed(struct p1 *p1, const struct fault *fault)
{
    struct writer text = { 0 };
    const char *language = dialplan_language(&p1->setup.config->dialplan, "");
    CATALOGUE_WRITE(&text, catalogue_for_display(language, false), PHRASE_BAD_TPDU,
                    *fault->field ? fault->field : "TPDU");
    p1_answer(&p1->link,
              &(struct link_answer){ .fcs = FCS_BAD_TPDU, .text = writer_string(&text) });
    writer_free(&text);
}

static void on_data(struct p1 *p1, const struct modem_frame *frame)
{
    if (is_retransmission(p1, frame)) {
        p1->report_in_doubt = false;
        send_new(p1, &p1->report, WAIT_DATA);
        return;
    }
    p1->data = frame_from_modem(frame);
    p1->state = WAIT_HOST;
    duplex_cancel(&p1->duplex);

    struct link_message message;
    struct fault fault;
    struct reader payload = frame_payload(frame->bytes, frame->len);
    if (p1_read_data(p1->setup.role, payload, &message, &fault) == SMC_OK)
        p1->setup.host->received(p1->setup.arg, &message);
    else
        refuse_malformed(p1, &fault);
}

static void on_error(struct p1 *p1)
{
    if (p1->repeatable.len == 0)
        return;
    p1->outbox.repeats_asked++;
    if (p1->repeats++ >= p1->settings->max_repeats) {
        give_up(p1, LINK_END_ERRORS);
        return;
    }
    duplex_send(&p1->duplex, &p1->repeatable);
    await_reply(p1);
}

static uint8_t cause_of(const struct modem_frame *frame)
{
    if (frame->verdict == MODEM_FRAME_CUT || frame->verdict == MODEM_FRAME_EMPTY)
        return P1_CAUSE_LENGTH;
    if (frame->verdict != MODEM_FRAME_OK)
        return P1_CAUSE_CHECKSUM;
    return frame->bytes[0] & P1_COMPLETE ? P1_CAUSE_TYPE : P1_CAUSE_EXTENSION;
}

static void on_unusable(struct p1 *p1, const struct modem_frame *frame)
{
    if (p1->errors_sent++ >= p1->settings->max_errors) {
        give_up(p1, LINK_END_ERRORS);
        return;
    }
    if (frame->len && frame->len <= ERROR_FRAME_LEN + 2 && frame->bytes[0] != P1_DATA)
        p1->report_in_doubt = true; /* it may have been an ERROR about our report */

    uint8_t cause = cause_of(frame);
    struct frame error = frame_make(P1_ERROR, &cause, 1);
    /* If both ends repeated their ERROR, neither would get further. The caller's DATA is safe to
     * repeat instead; an old ACK is not, as it would be taken for the next message's. */
    if (p1->state != WAIT_REPORT)
        p1->repeatable = error;
    duplex_send(&p1->duplex, &error);
    await_reply(p1);
}

/* Whatever the state rules out is passed over in silence: it may be a late echo. */
static void on_heard(void *arg, const struct modem_frame *frame)
{
    struct p1 *p1 = arg;
    /* A bare leader may be any tone, but once the far end is known it is likely a cut frame. */
    if (frame->len == 0 && !duplex_peer_heard(&p1->duplex))
        return;
    bool their_turn = !duplex_has_turn(&p1->duplex) && p1->state != WAIT_HOST;
    switch (frame->verdict == MODEM_FRAME_OK ? frame->bytes[0] : 0) {
    case P1_REL:
        end_link(p1, LINK_END_RELEASED, false);
        break;
    case P1_EST:
        if (p1->state == WAIT_EST)
            send_next_unit(p1);
        break;
    case P1_DATA:
        if (p1->state == WAIT_DATA)
            on_data(p1, frame);
        break;
    case P1_ACK:
    case P1_NACK:
        if (their_turn && p1->state == WAIT_REPORT)
            on_report(p1, frame);
        break;
    case P1_ERROR:
        if (their_turn)
            on_error(p1);
        break;
    default:
        if (their_turn)
            on_unusable(p1, frame);
    }
}

static void on_timed_out(void *arg)
{
    give_up(arg, LINK_END_TIMEOUT);
}

static void on_time_up(void *arg)
{
    give_up(arg, LINK_END_TIME_LIMIT);
}

static enum smc_err p1_check(const struct config *config, const struct link_message *message,
                             struct fault *fault)
{
    (void)config;
    struct frame data;
    return p1_data_frame(message, 0, &data, fault);
}

static struct link *p1_create(const struct link_setup *setup)
{
    static const struct duplex_ops ops = { .heard = on_heard,
                                           .timed_out = on_timed_out,
                                           .time_up = on_time_up,
                                           .frame_name = p1_frame_name };
    const struct config_p1 *settings = &setup->config->p1;
    bool centre = setup->role == LINK_CENTRE;
    struct p1 *p1 = MEMORY_NEW(struct p1);
    p1->setup = *setup;
    p1->settings = settings;
    p1->outbox.setup = &p1->setup;
    struct duplex_setup line = {
        .link = &p1->setup,
        .ops = &ops,
        .arg = p1,
        .burst = { .standard = MODEM_V23,
                   .level_dbm0 = (float)settings->level_dbm0,
                   .leader_bits = (unsigned)settings->leader_bits,
                   .tail_bits = TAIL_BITS },
        .gap = settings->t11,
        .echo_delay = settings->echo_delay,
        .call_limit = centre == setup->calling ? settings->deliver_limit : settings->submit_limit,
    };
    duplex_init(&p1->duplex, &line);
    if (setup->calling) {
        p1->state = WAIT_EST;
        await_reply(p1);
    } else {
        struct frame est = frame_make(P1_EST, NULL, 0);
        send_new(p1, &est, WAIT_DATA);
        duplex_delay(&p1->duplex, centre ? settings->t10 : settings->phone_t10);
    }
    return &p1->link;
}

static void p1_destroy(struct link *link)
{
    struct p1 *p1 = CONTAINER_OF(link, struct p1, link);
    duplex_free(&p1->duplex);
    free(p1);
}

static enum link_end p1_step(struct link *link, const int16_t *in, int16_t *out, size_t count)
{
    return duplex_step(&CONTAINER_OF(link, struct p1, link)->duplex, in, out, count,
                       link->block_lost);
}

static void p1_hang_up(struct link *link)
{
    outbox_interrupt(&CONTAINER_OF(link, struct p1, link)->outbox, LINK_RUNNING);
}

const struct link_class p1_class = { .name = "p1",
                                     .create = p1_create,
                                     .destroy = p1_destroy,
                                     .step = p1_step,
                                     .hang_up = p1_hang_up,
                                     .check = p1_check,
                                     .answer = p1_answer };
