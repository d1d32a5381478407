#include "channels/drivers/sip/media/stream.h"

#include <netinet/ip.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <spandsp/telephony.h>

#include <spandsp/bit_operations.h>
#include <spandsp/g711.h>

#include "channels/drivers/sip/media/jitter.h"
#include "channels/drivers/sip/media/keys.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum {
    BLOCK = DRIVER_BLOCK_SAMPLES,
    SAMPLES_PER_MS = 8,
    BLOCK_MS = BLOCK / SAMPLES_PER_MS,
    DATAGRAM_MAX = 2048,
    BATCH = 16,           /* datagrams a turn, which bounds what a flood can cost */
    RELATCH_MS = 1000,    /* of nothing from the source in use, before another is believed */
    EVENT_END_COPIES = 3, /* RFC 4733 2.5.1.4 */
};

struct rtp_stream {
    int socket;
    bool from_anywhere;
    struct rtp_terms terms;
    struct sa source; /* where its packets come from, and so where ours go; unset at first */
    int64_t starved_ms;
    bool speaking; /* our last block was not silence */
    struct rtp_header sent;
    uint32_t clock; /* the timestamp of our next block */
    struct key_sender *key_sender;
    struct key_receiver key_receiver;
    struct key_queue key_queue;
    int delay_samples;
    struct jitter jitter;
};

static void mark_as_voice(int fd, int family)
{
    int class = IPTOS_DSCP_EF;
    if (family == AF_INET)
        setsockopt(fd, IPPROTO_IP, IP_TOS, &class, sizeof class);
    else
        setsockopt(fd, IPPROTO_IPV6, IPV6_TCLASS, &class, sizeof class);
}

int rtp_socket_open(const struct sip_call_settings *settings, struct sa *local, unsigned *cursor)
{
    unsigned first = ((unsigned)settings->rtp_port_min + 1) / 2;
    unsigned count = (unsigned)settings->rtp_port_max / 2 + 1 - first;
    int fd = socket(sa_af(local), SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    if (fd < 0)
        return -1;
    mark_as_voice(fd, sa_af(local));
    for (unsigned tried = 0; tried < count; tried++) {
        sa_set_port(local, (uint16_t)(2 * (first + (*cursor)++ % count)));
        if (bind(fd, &local->u.sa, local->len) == 0)
            return fd;
        if (errno != EADDRINUSE)
            break;
    }
    int err = errno;
    close(fd);
    errno = err;
    return -1;
}

struct rtp_stream *rtp_stream_new(const struct sip_call_settings *settings, int socket)
{
    struct rtp_stream *stream = MEMORY_NEW(struct rtp_stream);

    stream->socket = socket;
    stream->from_anywhere = text_equal(settings->media_from, "anywhere");
    stream->sent = (struct rtp_header){
        .ver = RTP_VERSION, .m = true, .seq = rand_u16() / 2, .ssrc = rand_u32()
    };
    stream->clock = rand_u32() / 2;
    stream->delay_samples = (int)settings->jitter_buffer.ms * SAMPLES_PER_MS;
    jitter_init(&stream->jitter, stream->delay_samples);
    return stream;
}

void rtp_stream_free(struct rtp_stream *stream)
{
    if (!stream)
        return;
    close(stream->socket);
    key_sender_free(stream->key_sender);
    free(stream);
}

void rtp_stream_agree(struct rtp_stream *stream, const struct rtp_terms *terms)
{
    if (!sa_cmp(&terms->remote, &stream->terms.remote, SA_ALL))
        sa_init(&stream->source, AF_UNSPEC);
    if (terms->event_payload >= 0 && !stream->key_sender)
        stream->key_sender = key_sender_new();
    stream->terms = *terms;
    stream->starved_ms = 0;
}

/* Symmetric RTP (RFC 4961). The address in the SDP always wins. */
static bool latch(struct rtp_stream *stream, const struct sa *from)
{
    const struct rtp_terms *terms = &stream->terms;
    bool known = sa_cmp(from, &terms->remote, SA_ALL) || sa_cmp(from, &stream->source, SA_ALL);
    bool vacant = !sa_isset(&stream->source, SA_PORT) || stream->starved_ms >= RELATCH_MS;
    bool credible = stream->from_anywhere || sa_cmp(from, &terms->remote, SA_ADDR) ||
                    sa_cmp(from, &terms->signalling, SA_ADDR);

    if (!known && !(vacant && credible))
        return false;
    stream->source = *from;
    stream->starved_ms = 0;
    return true;
}

/* Leaves the payload in the buffer. */
static bool parse(struct mbuf *datagram, struct rtp_header *header)
{
    if (rtp_hdr_decode(header, datagram) || header->ver != RTP_VERSION)
        return false;
    size_t padding = header->pad ? datagram->buf[datagram->end - 1] : 0;
    if (padding >= mbuf_get_left(datagram))
        return false;
    datagram->end -= padding;
    return true;
}

static void take_audio(struct rtp_stream *stream, const struct rtp_header *header,
                       const uint8_t *payload, size_t len)
{
    int16_t samples[JITTER_PACKET_MAX];
    enum g711_law law = header->pt == PAYLOAD_PCMA ? LAW_A : LAW_MU;

    if (header->pt == stream->terms.audio_payload)
        law = stream->terms.law;
    else if (header->pt != PAYLOAD_PCMA && header->pt != PAYLOAD_PCMU)
        return;
    if (len > JITTER_PACKET_MAX)
        return;
    for (size_t i = 0; i < len; i++)
        samples[i] =
            (int16_t)(law == LAW_A ? alaw_to_linear(payload[i]) : ulaw_to_linear(payload[i]));
    jitter_put(&stream->jitter,
               &(struct jitter_packet){ header->ssrc, header->seq, header->ts, samples, (int)len });
}

void rtp_stream_receive(struct rtp_stream *stream, void (*on_key)(void *arg, char key), void *arg)
{
    uint8_t bytes[BATCH][DATAGRAM_MAX];
    struct sa from[BATCH];
    struct iovec buffers[BATCH];
    struct mmsghdr batch[BATCH];

    for (int i = 0; i < BATCH; i++) {
        buffers[i] = (struct iovec){ bytes[i], DATAGRAM_MAX };
        batch[i].msg_hdr = (struct msghdr){ .msg_name = &from[i].u,
                                            .msg_namelen = sizeof from[i].u,
                                            .msg_iov = &buffers[i],
                                            .msg_iovlen = 1 };
    }
    stream->starved_ms += BLOCK_MS;
    int count = recvmmsg(stream->socket, batch, BATCH, 0, NULL);
    for (int i = 0; i < count; i++) {
        struct mbuf datagram = { .buf = bytes[i], .size = DATAGRAM_MAX, .end = batch[i].msg_len };
        struct rtp_header header;

        from[i].len = batch[i].msg_hdr.msg_namelen;
        if (!parse(&datagram, &header) || !latch(stream, &from[i]))
            continue;
        const uint8_t *payload = mbuf_buf(&datagram);
        size_t len = mbuf_get_left(&datagram);
        if (header.pt != stream->terms.event_payload &&
            header.pt != stream->terms.our_event_payload) {
            take_audio(stream, &header, payload, len);
            continue;
        }
        char key = key_receive(&stream->key_receiver, header.ssrc, header.ts, payload, len);
        if (key)
            key_queue_put(&stream->key_queue, key, header.ts, stream->delay_samples);
    }
    char due = key_queue_step(&stream->key_queue);
    if (due)
        on_key(arg, due);
}

bool rtp_stream_play(struct rtp_stream *stream, int16_t block[DRIVER_BLOCK_SAMPLES])
{
    /* A turn sat out would put a hole in what we are saying. */
    return jitter_get(&stream->jitter, !stream->speaking, block);
}

static void transmit(struct rtp_stream *stream, int payload_type, uint32_t timestamp,
                     const uint8_t *payload, size_t len)
{
    uint8_t bytes[RTP_HEADER_SIZE + BLOCK];
    struct mbuf datagram = { .buf = bytes, .size = sizeof bytes };
    const struct sa *to =
        sa_isset(&stream->source, SA_PORT) ? &stream->source : &stream->terms.remote;

    if (!stream->terms.send) {
        stream->sent.m = true;
        return;
    }
    stream->sent.pt = (uint8_t)payload_type;
    stream->sent.ts = timestamp;
    rtp_hdr_encode(&datagram, &stream->sent);
    mbuf_write_mem(&datagram, payload, len);
    /* What cannot be sent now is a lost packet like any other. */
    sendto(stream->socket, bytes, datagram.end, 0, &to->u.sa, to->len);
    stream->sent.seq++;
    stream->sent.m = false;
}

void rtp_stream_send(struct rtp_stream *stream, int16_t block[DRIVER_BLOCK_SAMPLES])
{
    const struct rtp_terms *terms = &stream->terms;
    struct key_event event;
    uint8_t payload[BLOCK];

    stream->speaking = !jitter_is_silence(block);
    stream->clock += BLOCK;
    if (terms->event_payload >= 0 && key_sender_step(stream->key_sender, block, &event)) {
        stream->sent.m = event.first;
        for (int copy = 0; copy < (event.last ? EVENT_END_COPIES : 1); copy++)
            transmit(stream, terms->event_payload, stream->clock - event.duration, event.payload,
                     sizeof event.payload);
        return;
    }
    for (int i = 0; i < BLOCK; i++)
        payload[i] = terms->law == LAW_A ? linear_to_alaw(block[i]) : linear_to_ulaw(block[i]);
    transmit(stream, terms->audio_payload, stream->clock - BLOCK, payload, sizeof payload);
}

int64_t rtp_stream_starved_ms(const struct rtp_stream *stream)
{
    /* A peer that holds the call need not send, even when its SDP says that it will. */
    return stream->terms.receive && stream->terms.send ? stream->starved_ms : 0;
}

int64_t rtp_stream_buffered_ms(const struct rtp_stream *stream)
{
    return jitter_depth(&stream->jitter) / SAMPLES_PER_MS;
}
