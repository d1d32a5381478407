#include "channels/drivers/sip/media/stream.h"

#include <stdlib.h>
#include <unistd.h>

#include "channels/drivers/sip/media/cipher.h"
#include "channels/drivers/sip/media/fax_relay.h"
#include "channels/drivers/sip/media/g711.h"
#include "channels/drivers/sip/media/jitter.h"
#include "channels/drivers/sip/media/keys.h"
#include "channels/drivers/sip/media/redundancy.h"
#include "channels/drivers/sip/media/rtcp.h"
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum {
    BLOCK = DRIVER_BLOCK_SAMPLES,
    SAMPLES_PER_MS = 8,
    BLOCK_MS = BLOCK / SAMPLES_PER_MS,
    PACKET_MIN = BLOCK / 4,
    EVENT_END_COPIES = 3,   /* RFC 4733 2.5.1.4 */
    FIRST_REPORT_MS = 2000, /* on average; a text call is over in a few seconds */
    REPORT_MS = 5000,
    RTCP_TYPES_FROM = 64, /* as payload types, from a peer that sends it to this port (RFC 5761) */
    RTCP_TYPES_TO = 95,
};

struct rtp_stream {
    struct rtp_terms terms;
    struct media_path path, control; /* control's socket is -1 without RTCP */
    struct cipher cipher;
    bool speaking;     /* our last block was not silence */
    int64_t silent_ms; /* since one was */

    struct rtp_sending sending;
    bool marker; /* for the next packet */
    struct key_sender *key_sender;
    bool keyless;
    unsigned copies;
    struct red_history history;

    struct reception reception;
    unsigned repaired;
    int others; /* packets without audio since the last with it */
    struct key_receiver key_receiver;
    struct key_queue key_queue;
    int delay_samples;

    struct rtcp_state rtcp;
    int64_t report_in_ms;

    struct fax_relay *relay; /* while T.38 is agreed */
    bool relay_heard;
    struct jitter jitter;
};

/* From half to one and a half times the mean (RFC 3550 6.3.1). */
static int64_t about(int mean_ms)
{
    return mean_ms / 2 + rand_u16() % mean_ms;
}

struct rtp_stream *rtp_stream_new(const struct sip_call_settings *settings, int socket)
{
    struct rtp_stream *stream = MEMORY_NEW(struct rtp_stream);

    stream->path.socket = socket;
    stream->path.from_anywhere = text_equal(settings->media_from, "anywhere");
    stream->control = stream->path;
    stream->control.socket = settings->rtcp ? rtcp_socket_open(settings, socket) : -1;
    stream->sending = (struct rtp_sending){ rand_u32(), rand_u32() / 2, rand_u16() / 2, 0, 0 };
    stream->marker = true;
    stream->copies = (unsigned)settings->redundancy;
    rand_str(stream->rtcp.name, sizeof stream->rtcp.name);
    stream->report_in_ms = about(FIRST_REPORT_MS);
    stream->delay_samples = (int)settings->jitter_buffer.ms * SAMPLES_PER_MS;
    jitter_init(&stream->jitter, stream->delay_samples);
    return stream;
}

void rtp_stream_free(struct rtp_stream *stream)
{
    if (!stream)
        return;
    close(stream->path.socket);
    if (stream->control.socket >= 0)
        close(stream->control.socket);
    cipher_clear(&stream->cipher);
    key_sender_free(stream->key_sender);
    fax_relay_free(stream->relay);
    free(stream);
}

static void send_t38(void *arg, const uint8_t *datagram, size_t len)
{
    const struct rtp_stream *stream = arg;

    if (stream->terms.send)
        media_path_send(&stream->path, datagram, len);
}

void rtp_stream_agree(struct rtp_stream *stream, const struct rtp_terms *terms)
{
    media_path_aim(&stream->path, &terms->remote, &terms->signalling);
    media_path_aim(&stream->control, &terms->remote_rtcp, &terms->signalling);
    cipher_agree(&stream->cipher, &terms->srtp);
    if (terms->event_payload >= 0 && !stream->key_sender)
        stream->key_sender = key_sender_new();
    if (terms->t38.on != stream->terms.t38.on) {
        fax_relay_free(stream->relay);
        stream->relay = terms->t38.on ? fax_relay_new(&terms->t38, send_t38, stream) : NULL;
        stream->relay_heard = false;
        stream->marker = true;
        jitter_init(&stream->jitter, stream->delay_samples);
    }
    stream->terms = *terms;
    stream->path.idle_ms = 0;
}

/* Receiving. */

/* False for a block that is not G.711. */
static bool take_audio(struct rtp_stream *stream, const struct rtp_header *header,
                       const struct red_block *block, bool is_copy)
{
    int16_t samples[JITTER_PACKET_MAX];
    enum g711_law law = block->payload_type == PAYLOAD_PCMA ? LAW_A : LAW_MU;
    const struct jitter_packet packet = { header->ssrc, header->seq,           block->timestamp,
                                          samples,      (int)block->data.left, stream->others };

    if (block->payload_type == stream->terms.audio_payload)
        law = stream->terms.law;
    else if (block->payload_type != PAYLOAD_PCMA && block->payload_type != PAYLOAD_PCMU)
        return false;
    if (block->data.left == 0 || block->data.left > JITTER_PACKET_MAX)
        return false;
    g711_expand(law, block->data.next, samples, block->data.left);
    if (is_copy)
        stream->repaired += jitter_repair(&stream->jitter, &packet);
    else
        jitter_put(&stream->jitter, &packet);
    return true;
}

/* False for a block that is no telephone-event. */
static bool take_event(struct rtp_stream *stream, uint32_t ssrc, const struct red_block *block)
{
    if (block->payload_type != stream->terms.event_payload &&
        block->payload_type != stream->terms.our_event_payload)
        return false;
    char key = key_receive(&stream->key_receiver, ssrc, block->timestamp, block->data.next,
                           block->data.left);
    if (key)
        key_queue_put(&stream->key_queue, key, block->timestamp, stream->delay_samples);
    return true;
}

static bool parse(struct mbuf *datagram, struct rtp_header *header, struct reader *payload)
{
    if (rtp_hdr_decode(header, datagram) || header->ver != RTP_VERSION ||
        (header->pt >= RTCP_TYPES_FROM && header->pt <= RTCP_TYPES_TO))
        return false;
    size_t padding = header->pad ? datagram->buf[datagram->end - 1] : 0;
    if (padding >= mbuf_get_left(datagram))
        return false;
    *payload = (struct reader){ mbuf_buf(datagram), mbuf_get_left(datagram) - padding };
    return true;
}

static bool take_rtp(void *arg, struct mbuf *datagram, int64_t arrived_us)
{
    struct rtp_stream *stream = arg;
    const struct rtp_terms *terms = &stream->terms;
    struct red_block blocks[RED_BLOCKS_MAX];
    struct rtp_header header;
    struct reader payload;
    size_t count = 1;

    if (!cipher_open(&stream->cipher, CIPHER_RTP, datagram) || !parse(datagram, &header, &payload))
        return false;
    blocks[0] = (struct red_block){ header.pt, header.ts, payload };
    if (terms->red_payload &&
        (header.pt == terms->red_payload || header.pt == terms->our_red_payload))
        count = red_read(payload, header.ts, blocks);
    if (count == 0)
        return false;

    reception_count(&stream->reception, header.ssrc, header.seq);
    const struct red_block *own = &blocks[count - 1];
    if (take_event(stream, header.ssrc, own) || !take_audio(stream, &header, own, false)) {
        stream->others += stream->others < INT16_MAX;
        return true;
    }
    stream->others = 0;
    reception_time(&stream->reception, header.ts, arrived_us);
    for (const struct red_block *copy = blocks; copy < own; copy++)
        take_audio(stream, &header, copy, true);
    return true;
}

static bool take_t38(void *arg, struct mbuf *datagram, int64_t arrived_us)
{
    struct rtp_stream *stream = arg;
    bool taken = fax_relay_take(stream->relay, (struct reader){ datagram->buf, datagram->end });
    (void)arrived_us;

    stream->relay_heard |= taken;
    return taken;
}

void rtp_stream_receive(struct rtp_stream *stream, void (*on_key)(void *arg, char key), void *arg)
{
    stream->path.idle_ms += BLOCK_MS;
    stream->control.idle_ms += BLOCK_MS;
    media_path_receive(&stream->path, stream->relay ? take_t38 : take_rtp, stream);
    char due = key_queue_step(&stream->key_queue);
    if (due)
        on_key(arg, due);
}

bool rtp_stream_play(struct rtp_stream *stream, int16_t block[DRIVER_BLOCK_SAMPLES])
{
    if (stream->relay) {
        fax_relay_play(stream->relay, block);
        return true;
    }
    /* A turn sat out would put a hole in what we are saying. */
    return jitter_get(&stream->jitter, !stream->speaking, block);
}

bool rtp_stream_holed(const struct rtp_stream *stream)
{
    return jitter_holed(&stream->jitter);
}

/* RTCP. */

static bool take_rtcp(void *arg, struct mbuf *datagram, int64_t arrived_us)
{
    struct rtp_stream *stream = arg;

    return cipher_open(&stream->cipher, CIPHER_RTCP, datagram) &&
           rtcp_read(&stream->rtcp, &stream->sending,
                     (struct reader){ datagram->buf, datagram->end }, arrived_us);
}

/* Reports are left in the socket until they are needed. */
static void read_reports(struct rtp_stream *stream)
{
    if (stream->control.socket >= 0)
        media_path_receive(&stream->control, take_rtcp, stream);
}

static void send_report(struct rtp_stream *stream, bool last)
{
    uint8_t bytes[RTCP_REPORT_MAX + CIPHER_TRAILER_MAX];
    struct writer report = WRITER_OVER(bytes, RTCP_REPORT_MAX);

    if (stream->control.socket < 0 || stream->relay || !sa_isset(&stream->terms.remote, SA_ADDR))
        return;
    read_reports(stream);
    /* A peer behind NAT has named an address that is not its own, so wait until it reports. */
    if (sa_isset(&stream->path.source, SA_PORT) && !sa_isset(&stream->control.source, SA_PORT) &&
        !sa_cmp(&stream->path.source, &stream->path.remote, SA_ADDR))
        return;
    rtcp_write(&stream->rtcp, &stream->sending, &stream->reception, clock_wall_ms() * 1000, last,
               &report);
    struct mbuf datagram = { bytes, sizeof bytes, .end = report.len };
    if (cipher_seal(&stream->cipher, CIPHER_RTCP, &datagram))
        media_path_send(&stream->control, bytes, datagram.end);
}

void rtp_stream_leave(struct rtp_stream *stream)
{
    if (stream->sending.packets)
        send_report(stream, true);
}

/* Sending. */

static void transmit(struct rtp_stream *stream, const struct red_block *block, bool with_copies)
{
    uint8_t bytes[RTP_HEADER_SIZE + RED_PAYLOAD_MAX + CIPHER_TRAILER_MAX];
    struct writer packet = WRITER_OVER(bytes, sizeof bytes);
    struct rtp_sending *sending = &stream->sending;

    if (!stream->terms.send) {
        stream->marker = true;
        return;
    }
    writer_u8(&packet, RTP_VERSION << 6);
    writer_u8(&packet, (uint8_t)(stream->marker << 7 |
                                 (with_copies ? stream->terms.red_payload : block->payload_type)));
    writer_be16(&packet, sending->sequence++);
    writer_be32(&packet, block->timestamp);
    writer_be32(&packet, sending->ssrc);
    if (with_copies)
        red_write(&stream->history, stream->copies, block, &packet);
    else
        writer_bytes(&packet, block->data.next, block->data.left);
    sending->packets++;
    sending->octets += (uint32_t)packet.len - RTP_HEADER_SIZE;
    stream->marker = false;

    struct mbuf datagram = { bytes, sizeof bytes, .end = packet.len };
    if (cipher_seal(&stream->cipher, CIPHER_RTP, &datagram))
        media_path_send(&stream->path, bytes, datagram.end);
}

static void send_event(struct rtp_stream *stream, const struct key_event *event)
{
    const struct red_block block = { stream->terms.event_payload,
                                     stream->sending.timestamp - event->duration,
                                     { event->payload, sizeof event->payload } };

    stream->marker = event->first;
    for (int copy = 0; copy < (event->last ? EVENT_END_COPIES : 1); copy++)
        transmit(stream, &block, false);
}

static void send_audio(struct rtp_stream *stream, const int16_t samples[DRIVER_BLOCK_SAMPLES])
{
    const struct rtp_terms *terms = &stream->terms;
    uint8_t codes[BLOCK];
    uint32_t len = BLOCK;

    while (terms->maxptime_ms && len / SAMPLES_PER_MS > terms->maxptime_ms && len > PACKET_MIN)
        len /= 2;
    g711_compress(terms->law, samples, codes, BLOCK);
    for (uint32_t at = 0; at < BLOCK; at += len)
        transmit(stream,
                 &(struct red_block){ terms->audio_payload,
                                      stream->sending.timestamp - BLOCK + at,
                                      { codes + at, len } },
                 terms->red_payload != 0);
}

void rtp_stream_expect_no_keys(struct rtp_stream *stream)
{
    stream->keyless = true;
}

void rtp_stream_send(struct rtp_stream *stream, int16_t block[DRIVER_BLOCK_SAMPLES])
{
    struct key_event event;

    stream->speaking = !jitter_is_silence(block);
    stream->silent_ms = stream->speaking ? 0 : stream->silent_ms + BLOCK_MS;
    stream->sending.timestamp += BLOCK;
    if (stream->relay)
        fax_relay_send(stream->relay, block);
    else if (!stream->keyless && stream->terms.event_payload >= 0 &&
             key_sender_step(stream->key_sender, block, &event))
        send_event(stream, &event);
    else
        send_audio(stream, block);

    stream->report_in_ms -= BLOCK_MS;
    if (stream->report_in_ms <= 0) {
        stream->report_in_ms = about(REPORT_MS);
        send_report(stream, false);
    }
}

/* Questions. */

int64_t rtp_stream_starved_ms(const struct rtp_stream *stream)
{
    /* A peer that holds the call need not send, even when its SDP says that it will. Nor need one
     * that is listening to us. */
    if (!stream->terms.receive || !stream->terms.send)
        return 0;
    return MIN(stream->path.idle_ms, stream->silent_ms);
}

int64_t rtp_stream_t38_unheard_ms(const struct rtp_stream *stream)
{
    return stream->relay && !stream->relay_heard ? stream->path.idle_ms : 0;
}

int64_t rtp_stream_buffered_ms(const struct rtp_stream *stream)
{
    /* The relay's modem takes this long over a last frame and its preamble. */
    enum { RELAY_MS = 1500 };

    return stream->relay ? RELAY_MS : jitter_depth(&stream->jitter) / SAMPLES_PER_MS;
}

struct call_quality rtp_stream_quality(struct rtp_stream *stream)
{
    uint32_t lost = reception_lost(&stream->reception);

    read_reports(stream);
    struct call_quality quality = {
        .media = stream->relay           ? "t38"
                 : stream->terms.srtp.on ? "srtp"
                                         : "rtp",
        .redundant = stream->relay ? stream->terms.t38.redundancy : stream->terms.red_payload != 0,
        .expected = stream->reception.expected,
        .lost = lost,
        .repaired = MIN(stream->repaired, lost), /* a copy can overtake a packet that is late */
        .jitter_ms = stream->reception.jitter / SAMPLES_PER_MS,
        .far_expected = stream->rtcp.far_expected,
        .far_lost = stream->rtcp.far_lost,
        .far_jitter_ms = (float)stream->rtcp.far_jitter / SAMPLES_PER_MS,
    };
    if (stream->relay)
        fax_relay_count(stream->relay, &quality);
    return quality;
}
