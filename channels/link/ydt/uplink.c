#include "channels/link/ydt/uplink.h"

enum {
    DAMAGED_LEN_MIN = 4, /* anything shorter may be the modem hearing our own DTMF */
    TIMING_SLACK_MS = 400,
};

static void finish(struct uplink *link, enum link_end end)
{
    duplex_finish(&link->duplex, end, (struct config_duration){ 0 });
    link->ops->closed(link->arg, end);
}

static void await_centre(struct uplink *link)
{
    const struct config_ydt *settings = link->settings;
    duplex_wait(&link->duplex, !link->alerted       ? settings->ts1
                               : !link->command.len ? settings->ts5
                               : link->responded    ? settings->ts6
                                                    : settings->ts7);
}

static void send_keys(struct uplink *link, bool with_receipt)
{
    char text[TONES_KEYS_MAX + 1];
    struct writer keys = WRITER_OVER(text, sizeof text);
    if (with_receipt)
        writer_text(&keys, YDT_KEYS_GOOD);
    if (with_receipt && link->response.len && ydt_expects(&link->command) != YDT_EXPECTS_NOTHING)
        writer_u8(&keys, TONES_PAUSE);
    ydt_response_keys(&link->command, &link->response, &keys);
    link->receipt_queued = with_receipt;
    link->repeat_judged = false;
    if (keys.len)
        duplex_send_keys(&link->duplex, writer_string(&keys));
}

/* Sends the response, or while there is none the bare news that the command has arrived. */
static void transmit(struct uplink *link, bool with_receipt)
{
    if (link->dtmf) {
        send_keys(link, with_receipt);
    } else {
        struct frame frame = ydt_frame(YDT_UP, link->wanted, &link->response);
        duplex_send(&link->duplex, &frame);
    }
}

void uplink_respond(struct uplink *link, const struct ydt_packet *response)
{
    link->response = *response;
    link->responded = true;
    transmit(link, link->receipt_queued && duplex_has_queued(&link->duplex));
    await_centre(link);
}

void uplink_finish(struct uplink *link, const struct ydt_packet *response)
{
    link->wanted = YDT_SEQUENCE_LAST;
    uplink_respond(link, response);
    finish(link, LINK_END_RELEASED);
}

/* With a DTMF uplink every frame has the same number, and two equal messages may follow each
 * other. But the next command comes promptly, and a retransmission only after a time-out. */
static void judge_timing(struct uplink *link, const struct modem_frame *frame)
{
    if (link->repeat_judged)
        return;
    int64_t late_ms = duplex_lateness_ms(&link->duplex, frame);
    link->repeat_judged = true;
    link->repeat_likely = late_ms > link->settings->td3.ms + TIMING_SLACK_MS &&
                          late_ms < link->settings->ts3.ms + TIMING_SLACK_MS;
}

static bool is_new(const struct uplink *link, uint8_t sequence, const struct ydt_packet *command)
{
    if (command->bytes[0] == YDT_STATE)
        return true;
    if (!link->dtmf)
        return sequence == link->wanted;
    bool same = command->len == link->command.len &&
                memcmp(command->bytes, link->command.bytes, command->len) == 0;
    return !same || (link->responded && !link->repeat_likely);
}

static void on_heard(void *arg, const struct modem_frame *frame)
{
    struct uplink *link = arg;
    bool ok = frame->verdict == MODEM_FRAME_OK;
    if (!link->alerted || (ok && frame->bytes[0] == YDT_UP) ||
        (!ok && (frame->len < DAMAGED_LEN_MIN || duplex_has_turn(&link->duplex))))
        return;
    judge_timing(link, frame);

    uint8_t sequence;
    struct ydt_packet command;
    ok = ok && frame->bytes[0] == YDT_DOWN &&
         ydt_read_frame(frame->bytes, frame->len, &sequence, &command) && command.len;
    if (ok && is_new(link, sequence, &command)) {
        link->wanted = (uint8_t)((sequence + 1) % YDT_SEQUENCE_MODULUS);
        link->command = command;
        link->response.len = 0;
        link->responded = false;
        transmit(link, true);
        await_centre(link);
        link->ops->commanded(link->arg, &link->command);
        return;
    }
    if (!ok && link->dtmf) {
        link->receipt_queued = false;
        duplex_send_keys(&link->duplex, YDT_KEYS_DAMAGED);
    } else {
        transmit(link, true);
    }
    if (link->responded || !link->command.len)
        await_centre(link);
}

static void on_key(void *arg, const struct tones_key *key)
{
    struct uplink *link = arg;
    if (key->key != TONES_CAS || link->command.len)
        return;
    link->alerted = true;
    duplex_report_keys(&link->duplex, (char[]){ TONES_CAS, 0 }, true, key);
    duplex_send_keys(&link->duplex,
                     link->dtmf ? (char[]){ YDT_DTMF_KEY, 0 } : link->settings->fsk_key);
    await_centre(link);
}

static void on_timed_out(void *arg)
{
    struct uplink *link = arg;
    finish(link, link->alerted ? LINK_END_TIMEOUT : LINK_END_NO_PEER);
}

static void on_time_up(void *arg)
{
    finish(arg, LINK_END_TIME_LIMIT);
}

void uplink_init(struct uplink *link, const struct link_setup *setup, bool dtmf,
                 const struct uplink_ops *ops, void *arg)
{
    static const struct duplex_ops line_ops = { on_heard, on_timed_out, on_time_up, ydt_frame_name,
                                                on_key };
    *link =
        (struct uplink){ .settings = &setup->config->ydt, .ops = ops, .arg = arg, .dtmf = dtmf };
    struct duplex_setup line = ydt_line(setup, &line_ops, link);
    duplex_init(&link->duplex, &line);
    await_centre(link);
}
