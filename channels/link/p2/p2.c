/* p2.c - the data link of ES 201 912 Protocol 2. The end that answers opens with an empty burst,
 * then acknowledges each frame, with ACK1 and ACK0 in turn; the caller sends INFO, then REL. */
#include <stdlib.h>

#include "channels/link/class.h"
#include "channels/link/duplex.h"
#include "channels/link/outbox.h"
#include "channels/link/p1/frames.h"
#include "channels/link/p2/frames.h"
#include "channels/link/plain.h"
#include "gateway/base/memory.h"

enum {
    LEADER_BITS = 80,
    TAIL_BITS = 10,
    POLL_PAUSE_MS = 200,
    UNHEARD_MS = 300, /* of a frame's start, before the receiver finds its leader */
};

enum p2_state {
    WAIT_EST,      /* calling */
    WAIT_ACK,      /* calling */
    WAIT_RESPONSE, /* calling: the frame has arrived, but the verdict on its message has not */
    WAIT_REL_ACK,  /* calling */
    WAIT_INFO,
    WAIT_HOST,
};

struct p2 {
    struct link link;
    struct link_setup setup;
    const struct config_p2 *settings;
    struct duplex duplex;
    enum p2_state state;
    struct frame last_sent;
    struct frame ack;     /* the last one, whichever end sent it; an empty ACK0 at first */
    int repeats, queries; /* queries: the caller's ENQs, or the other end's NACKs */
    int polls;

    struct outbox outbox;
    struct plain_units units;
    struct frame info;

    struct writer segments;
};

static void await_reply(struct p2 *p2)
{
    const struct config_p2 *settings = p2->settings;
    struct config_duration wait = p2->state == WAIT_EST    ? settings->tm3
                                  : p2->state == WAIT_INFO ? settings->tm2
                                                           : settings->tm1;
    wait.ms += UNHEARD_MS;
    duplex_wait(&p2->duplex, wait);
}

static void transmit(struct p2 *p2, struct frame frame)
{
    p2->last_sent = frame;
    duplex_send(&p2->duplex, &frame);
    await_reply(p2);
}

static void send_new(struct p2 *p2, struct frame frame, enum p2_state state)
{
    p2->state = state;
    p2->repeats = p2->queries = 0;
    transmit(p2, frame);
}

static void finish(struct p2 *p2, enum link_end end)
{
    duplex_finish(&p2->duplex, end, (struct config_duration){ 0 });
    outbox_interrupt(&p2->outbox, end);
}

static void give_up(struct p2 *p2, enum link_end why)
{
    duplex_cancel(&p2->duplex);
    if (p2->state == WAIT_REL_ACK) { /* Asterisk hangs up without acknowledging */
        finish(p2, LINK_END_RELEASED);
        return;
    }
    if (p2->state != WAIT_EST)
        transmit(p2, frame_make(P2_REL, NULL, 0));
    finish(p2, duplex_peer_heard(&p2->duplex) ? why : LINK_END_NO_PEER);
}

static void retry(struct p2 *p2, int *count, struct frame frame, enum link_end why)
{
    if ((*count)++ < p2->settings->max_retries)
        transmit(p2, frame);
    else
        give_up(p2, why);
}

static void send_next_unit(struct p2 *p2)
{
    struct outbox *outbox = &p2->outbox;
    while (outbox_fill_plain(outbox, &p2->units, p2->settings->charset, P2_TEXT_MAX, P2_TEXT_MAX)) {
        struct fault fault;
        struct reader text = plain_unit(&p2->units, outbox->units_done);
        if (p2_info_frame(p2->setup.role, outbox->message, text, &p2->info, &fault) != SMC_OK) {
            outbox_settle(outbox, LINK_UNSUITABLE, 0, fault.detail);
        } else if (outbox_postpone(outbox, duplex_has_room(&p2->duplex, p2->info.len))) {
            break;
        } else {
            p2->polls = 0;
            send_new(p2, p2->info, WAIT_ACK);
            return;
        }
    }
    send_new(p2, frame_make(P2_REL, NULL, 0), WAIT_REL_ACK);
}

/* An empty ACK says that the response is not ready. One that cannot be read is hardly worth asking
 * for as often. */
static void poll_for_response(struct p2 *p2, bool ack_is_empty, enum p2_state state)
{
    if (p2->polls++ >= (ack_is_empty ? p2->settings->max_polls : p2->settings->max_retries)) {
        outbox_settle(&p2->outbox, LINK_INTERRUPTED, 0,
                      ack_is_empty ? "the telephone never said whether it took the message"
                                   : "the telephone's acknowledgement cannot be read");
        give_up(p2, LINK_END_TIMEOUT);
        return;
    }
    send_new(p2, frame_make(P2_ENQ, NULL, 0), state);
    duplex_delay(&p2->duplex, (struct config_duration){ POLL_PAUSE_MS });
}

static void on_ack(struct p2 *p2, const struct modem_frame *frame)
{
    bool number_counts = p2->settings->strict_acks || p2->last_sent.bytes[0] == P2_ENQ;
    bool is_old = p2->state == WAIT_ACK && frame->bytes[0] == p2->ack.bytes[0];
    if (number_counts && is_old) {
        p2->queries = 0;
        retry(p2, &p2->repeats, p2->info, LINK_END_ERRORS);
        return;
    }
    p2->ack = frame_from_modem(frame);
    struct reader payload = frame_payload(frame->bytes, frame->len);
    uint8_t response = 0;
    if (!p2_read_response(payload, &response) && (payload.left || !p2->settings->bare_acks)) {
        poll_for_response(p2, payload.left == 0, is_old ? WAIT_ACK : WAIT_RESPONSE);
        return;
    }
    if (response)
        outbox_refuse(&p2->outbox, response, NULL);
    else
        outbox_advance(&p2->outbox, p2->units.count);
    send_next_unit(p2);
}

static void heard_when_calling(struct p2 *p2, int type, const struct modem_frame *frame)
{
    if (p2->state == WAIT_EST) {
        if (frame->len == 0)
            send_next_unit(p2);
    } else if (frame->len == 0 || duplex_has_turn(&p2->duplex)) {
        return;
    } else if (type == P2_NACK || type == P1_ERROR) { /* Asterisk sends the latter */
        retry(p2, &p2->repeats, p2->last_sent, LINK_END_ERRORS);
    } else if (p2->state == WAIT_REL_ACK) {
        finish(p2, LINK_END_RELEASED);
    } else if (type == P2_ACK0 || type == P2_ACK1) {
        on_ack(p2, frame);
    } else if (frame->verdict != MODEM_FRAME_OK) {
        retry(p2, &p2->queries, frame_make(P2_ENQ, NULL, 0), LINK_END_ERRORS);
    }
}

static enum p2_type next_ack(const struct p2 *p2)
{
    return p2->ack.bytes[0] == P2_ACK0 ? P2_ACK1 : P2_ACK0;
}

static void acknowledge(struct p2 *p2)
{
    p2->ack = frame_make((uint8_t)next_ack(p2), NULL, 0);
    send_new(p2, p2->ack, WAIT_INFO);
}

static void p2_answer(struct link *link, const struct link_answer *answer)
{
    struct p2 *p2 = CONTAINER_OF(link, struct p2, link);
    if (p2->state != WAIT_HOST)
        return;
    p2->ack = p2_response_frame(next_ack(p2), answer->fcs);
    send_new(p2, p2->ack, WAIT_INFO);
}

static void on_info(struct p2 *p2, const struct modem_frame *frame)
{
    struct reader payload = frame_payload(frame->bytes, frame->len);
    if (p2->segments.len <= P2_MESSAGE_MAX)
        writer_bytes(&p2->segments, payload.next, payload.left);
    if (frame->bytes[0] & P2_MORE) {
        acknowledge(p2);
        return;
    }
    p2->state = WAIT_HOST;
    duplex_cancel(&p2->duplex);
    struct link_message message = { 0 };
    struct reader whole = { p2->segments.bytes, p2->segments.len };
    if (whole.left <= P2_MESSAGE_MAX &&
        p2_read_info(frame->bytes[0], whole, p2->settings->charset, &message, NULL) == SMC_OK)
        p2->setup.host->received(p2->setup.arg, &message);
    else
        p2_answer(&p2->link, &(struct link_answer){ .fcs = FCS_BAD_TPDU });
    body_free(&message.body);
    writer_free(&p2->segments);
}

/* While the host stores a message even ENQ gets no reply, as any ACK would be taken for success. */
static void heard_when_answering(struct p2 *p2, int type, const struct modem_frame *frame)
{
    int their_info = p2->setup.role == LINK_CENTRE ? P2_INFO_MO : P2_INFO_MT;
    if (p2->state == WAIT_HOST || frame->len == 0 || type == P2_ACK0 || type == P2_ACK1)
        return;
    if ((type & ~P2_MORE) == their_info)
        on_info(p2, frame);
    else if (duplex_has_turn(&p2->duplex))
        return;
    else if (type == P2_INFO_STA)
        acknowledge(p2);
    else if (type == P2_ENQ)
        transmit(p2, p2->ack);
    else if (type == P2_NACK || type == P1_ERROR)
        retry(p2, &p2->repeats, p2->last_sent, LINK_END_ERRORS);
    else
        retry(p2, &p2->queries, frame_make(P2_NACK, NULL, 0), LINK_END_ERRORS);
}

static void on_heard(void *arg, const struct modem_frame *frame)
{
    struct p2 *p2 = arg;
    int type = frame->verdict == MODEM_FRAME_OK ? frame->bytes[0] : 0;
    if (type == P2_REL) {
        duplex_cancel(&p2->duplex);
        if (p2->state == WAIT_INFO)
            acknowledge(p2);
        finish(p2, LINK_END_RELEASED);
    } else if (p2->setup.calling) {
        heard_when_calling(p2, type, frame);
    } else {
        heard_when_answering(p2, type, frame);
    }
}

static void on_timed_out(void *arg)
{
    struct p2 *p2 = arg;
    if (p2->state == WAIT_ACK || p2->state == WAIT_RESPONSE)
        retry(p2, &p2->queries, frame_make(P2_ENQ, NULL, 0), LINK_END_TIMEOUT);
    else
        give_up(p2, LINK_END_TIMEOUT);
}

static void on_time_up(void *arg)
{
    give_up(arg, LINK_END_TIME_LIMIT);
}

static enum smc_err p2_check(const struct config *config, const struct link_message *message,
                             struct fault *fault)
{
    struct plain_units units = { 0 };
    struct frame info;
    enum smc_err err = plain_split(&units, message, config->p2.charset, P2_TEXT_MAX, fault);
    if (err == SMC_OK)
        err = p2_info_frame(LINK_CENTRE, message, plain_unit(&units, 0), &info, fault);
    plain_units_free(&units);
    return err;
}

static struct link *p2_create(const struct link_setup *setup)
{
    static const struct duplex_ops ops = { .heard = on_heard,
                                           .timed_out = on_timed_out,
                                           .time_up = on_time_up,
                                           .frame_name = p2_frame_name };
    struct p2 *p2 = MEMORY_NEW(struct p2);
    p2->setup = *setup;
    p2->settings = &setup->config->p2;
    p2->outbox.setup = &p2->setup;
    p2->ack = frame_make(P2_ACK0, NULL, 0);
    struct duplex_setup line = {
        .link = &p2->setup,
        .ops = &ops,
        .arg = p2,
        .burst = { MODEM_V23, (float)p2->settings->level_dbm0, P2_SEIZURE_BITS, LEADER_BITS,
                   TAIL_BITS },
        .empty_is_frame = setup->calling,
        .gap = p2->settings->gap,
        .echo_delay = p2->settings->echo_delay,
        .call_limit = p2->settings->call_limit,
    };
    duplex_init(&p2->duplex, &line);
    if (setup->calling) {
        await_reply(p2);
    } else {
        send_new(p2, (struct frame){ .len = 0 }, WAIT_INFO);
        duplex_delay(&p2->duplex, p2->settings->est_delay);
    }
    return &p2->link;
}

static void p2_destroy(struct link *link)
{
    struct p2 *p2 = CONTAINER_OF(link, struct p2, link);
    duplex_free(&p2->duplex);
    plain_units_free(&p2->units);
    writer_free(&p2->segments);
    free(p2);
}

static enum link_end p2_step(struct link *link, const int16_t *in, int16_t *out, size_t count)
{
    return duplex_step(&CONTAINER_OF(link, struct p2, link)->duplex, in, out, count,
                       link->block_lost);
}

static void p2_hang_up(struct link *link)
{
    outbox_interrupt(&CONTAINER_OF(link, struct p2, link)->outbox, LINK_RUNNING);
}

const struct link_class p2_class = { .name = "p2",
                                     .create = p2_create,
                                     .destroy = p2_destroy,
                                     .step = p2_step,
                                     .hang_up = p2_hang_up,
                                     .check = p2_check,
                                     .answer = p2_answer };
