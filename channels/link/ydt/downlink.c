#include "channels/link/ydt/downlink.h"

#include "gateway/base/text.h"

enum {
    POLL_MS = 10000,     /* under TS6, after which a telephone whose reply was lost would hang up */
    DAMAGED_LEN_MIN = 2, /* anything shorter is the modem hearing DTMF or a click */
};

static void finish(struct downlink *link, enum link_end end)
{
    duplex_finish(&link->duplex, end, (struct config_duration){ 0 });
    if (link->state != DOWNLINK_CLOSING)
        link->ops->closed(link->arg, end);
    link->state = DOWNLINK_CLOSING;
}

static void transmit(struct downlink *link)
{
    uint8_t sequence = link->dtmf_uplink ? YDT_SEQUENCE_DTMF : link->sequence;
    struct frame frame = ydt_frame(YDT_DOWN, sequence, &link->command);
    link->key_count = link->keys_judged = 0;
    link->keys_garbled = false;
    duplex_send(&link->duplex, &frame);
    duplex_wait(&link->duplex, link->settings->ts3);
}

static void send_hang_up(struct downlink *link)
{
    link->command = ydt_command(YDT_STATE, (uint8_t[]){ 0 }, 1);
    transmit(link);
}

static void give_up(struct downlink *link, enum link_end why)
{
    duplex_cancel(&link->duplex);
    if (link->state == DOWNLINK_ALERTING)
        why = LINK_END_NO_PEER;
    else if (link->state == DOWNLINK_CLOSING)
        why = LINK_END_RELEASED;
    else
        send_hang_up(link);
    finish(link, why);
}

void downlink_close(struct downlink *link)
{
    if (link->state != DOWNLINK_IDLE)
        return;
    if (link->peer_finished) {
        finish(link, LINK_END_RELEASED);
        return;
    }
    link->state = DOWNLINK_CLOSING;
    send_hang_up(link);
    link->ops->closed(link->arg, LINK_END_RELEASED);
}

void downlink_command(struct downlink *link, const struct ydt_packet *command)
{
    if (link->peer_finished)
        downlink_close(link);
    if (link->state != DOWNLINK_IDLE)
        return;
    link->state = DOWNLINK_WAITING;
    link->command = *command;
    link->repeats = 0;
    link->acknowledged = false;
    link->user_deadline = duplex_now(&link->duplex) + LINK_MS(link->settings->tss_user.ms);
    transmit(link);
}

static void retransmit(struct downlink *link, enum link_end why)
{
    link->acknowledged = false;
    if (link->state == DOWNLINK_WAITING && link->repeats++ < link->settings->max_repeats)
        transmit(link);
    else
        give_up(link, why);
}

static void on_response(struct downlink *link, const struct ydt_packet *response)
{
    duplex_cancel(&link->duplex);
    if (link->state == DOWNLINK_CLOSING) {
        finish(link, LINK_END_RELEASED);
        return;
    }
    link->state = DOWNLINK_IDLE;
    link->sequence = (uint8_t)((link->sequence + 1) % YDT_SEQUENCE_MODULUS);
    link->ops->responded(link->arg, response);
}

/* An FSK telephone is asked again now and then, in case its user's reply was lost. A DTMF one
 * would take that for a new question. */
static void await_user(struct downlink *link)
{
    int64_t left_ms =
        ((int64_t)link->user_deadline - (int64_t)duplex_now(&link->duplex)) / LINK_MS(1);
    if (!link->dtmf_uplink && left_ms > POLL_MS)
        left_ms = POLL_MS;
    duplex_wait(&link->duplex, (struct config_duration){ left_ms > 0 ? left_ms + 1 : 0 });
}

static void on_acknowledged(struct downlink *link)
{
    link->acknowledged = true;
    switch (ydt_expects(&link->command)) {
    case YDT_EXPECTS_NOTHING:
        on_response(link, &(struct ydt_packet){ .len = 0 });
        break;
    case YDT_EXPECTS_UPLOAD:
        duplex_wait(&link->duplex, link->settings->tss_upload);
        break;
    case YDT_EXPECTS_RESULT:
        duplex_wait(&link->duplex, link->settings->tss_download);
        break;
    case YDT_EXPECTS_USER:
        await_user(link);
        break;
    }
}

static void on_connected(struct downlink *link, bool dtmf_uplink)
{
    link->state = DOWNLINK_IDLE;
    link->dtmf_uplink = dtmf_uplink;
    if (dtmf_uplink)
        duplex_ignore_frames(&link->duplex);
    duplex_cancel(&link->duplex);
    link->ops->connected(link->arg);
    duplex_delay(&link->duplex, link->settings->td2);
}

static void on_heard(void *arg, const struct modem_frame *frame)
{
    struct downlink *link = arg;
    bool ok = frame->verdict == MODEM_FRAME_OK;
    if (link->state == DOWNLINK_ALERTING && ok && frame->bytes[0] == YDT_UP) {
        on_connected(link, false);
        return;
    }
    if (link->state == DOWNLINK_ALERTING || link->state == DOWNLINK_IDLE ||
        frame->len < DAMAGED_LEN_MIN || (ok && frame->bytes[0] == YDT_DOWN) ||
        duplex_has_turn(&link->duplex))
        return;

    uint8_t wanted;
    struct ydt_packet response;
    if (!ok || frame->bytes[0] != YDT_UP ||
        !ydt_read_frame(frame->bytes, frame->len, &wanted, &response) ||
        (wanted != YDT_SEQUENCE_LAST && wanted != (link->sequence + 1) % YDT_SEQUENCE_MODULUS)) {
        retransmit(link, LINK_END_ERRORS);
        return;
    }
    link->peer_finished = wanted == YDT_SEQUENCE_LAST;
    if (response.len)
        on_response(link, &response);
    else if (link->peer_finished)
        finish(link, LINK_END_RELEASED);
    else
        on_acknowledged(link);
}

/* Runs whenever the keys pause. A response shows that the command arrived, so it is taken even
 * if the D1 before it was lost, wholly or in part. Keys that make no sense yet may be a packet
 * with a hole in it, so the telephone is left to finish. */
static void judge_keys(struct downlink *link)
{
    const char *keys = link->keys, *rest = keys;
    rest += *rest == YDT_KEYS_GOOD[0];
    rest += *rest == YDT_KEYS_GOOD[1];
    struct ydt_packet response;
    bool good = text_equal(keys, YDT_KEYS_GOOD), damaged = text_equal(keys, YDT_KEYS_DAMAGED);
    bool whole = ydt_response_from_keys(&link->command, rest, &response);
    link->keys_garbled = !good && !damaged && !whole;
    duplex_report_keys(&link->duplex, keys + link->keys_judged, !link->keys_garbled,
                       &link->packet_start);
    link->keys_judged = link->key_count;
    if (whole)
        on_response(link, &response);
    else if (good)
        on_acknowledged(link);
    else if (damaged)
        retransmit(link, LINK_END_ERRORS);
    else
        duplex_wait(&link->duplex, link->settings->ts3);
}

static void take_key(struct downlink *link, const struct tones_key *key)
{
    if (key->key == TONES_CAS)
        return;
    if (link->state == DOWNLINK_ALERTING) {
        if (key->key != YDT_DTMF_KEY && key->key != link->settings->fsk_key[0])
            return;
        duplex_report_keys(&link->duplex, (char[]){ key->key, 0 }, true, key);
        on_connected(link, key->key == YDT_DTMF_KEY);
    } else if (link->dtmf_uplink && link->state != DOWNLINK_IDLE &&
               !duplex_has_turn(&link->duplex) && link->key_count < TONES_KEYS_MAX) {
        if (link->key_count == link->keys_judged)
            link->packet_start = *key;
        link->keys[link->key_count++] = key->key;
        link->keys[link->key_count] = '\0';
        duplex_wait(&link->duplex, link->settings->ts4);
    }
}

static void on_key(void *arg, const struct tones_key *key)
{
    struct downlink *link = arg;
    if (!link->keys_out_of_band)
        take_key(link, key);
}

void downlink_key(struct downlink *link, char key)
{
    /* Whatever is left of such keys in the audio would count twice. */
    link->keys_out_of_band = true;
    take_key(link, &(struct tones_key){ .key = key, .start_sample = duplex_now(&link->duplex) });
}

static void send_cas(struct downlink *link)
{
    duplex_send_keys(&link->duplex, (char[]){ TONES_CAS, 0 });
    duplex_wait(&link->duplex, link->settings->ts2);
}

/* An FSK telephone may say nothing at all until its user has replied. */
static void on_user_silent(struct downlink *link)
{
    if (duplex_now(&link->duplex) >= link->user_deadline) {
        give_up(link, LINK_END_TIMEOUT);
        return;
    }
    transmit(link);
    link->acknowledged |= ++link->repeats >= link->settings->max_repeats;
    if (link->acknowledged) {
        link->repeats = 0;
        await_user(link);
    }
}

static void on_timed_out(void *arg)
{
    struct downlink *link = arg;
    bool user_thinks = link->state == DOWNLINK_WAITING && !link->keys_garbled &&
                       ydt_expects(&link->command) == YDT_EXPECTS_USER &&
                       (link->acknowledged || !link->dtmf_uplink);
    if (link->state == DOWNLINK_ALERTING && link->repeats++ < link->settings->max_repeats)
        send_cas(link);
    else if (link->key_count > link->keys_judged)
        judge_keys(link);
    else if (user_thinks)
        on_user_silent(link);
    else
        retransmit(link, link->keys_garbled ? LINK_END_ERRORS : LINK_END_TIMEOUT);
}

static void on_time_up(void *arg)
{
    give_up(arg, LINK_END_TIME_LIMIT);
}

void downlink_init(struct downlink *link, const struct link_setup *setup,
                   const struct downlink_ops *ops, void *arg)
{
    static const struct duplex_ops line_ops = { on_heard, on_timed_out, on_time_up, ydt_frame_name,
                                                on_key };
    *link = (struct downlink){ .settings = &setup->config->ydt, .ops = ops, .arg = arg };
    struct duplex_setup line = ydt_line(setup, &line_ops, link);
    duplex_init(&link->duplex, &line);
    send_cas(link);
    duplex_delay(&link->duplex, link->settings->td1);
}
