/* Datagrams for one call's RTP and jitter buffer, which are read as RTCP too, or for its T.38.
 * Each is a byte of turns to play after it, a byte of filling to add (times 8), a length and its
 * bytes. The input's length chooses the kind of call. */
#include "tests/fuzz/fuzz.h"

#include <sys/socket.h>
#include <unistd.h>

#include "channels/drivers/sip/media/jitter.h"
#include "channels/drivers/sip/media/rtcp.h"
#include "channels/drivers/sip/media/stream.h"

enum { EVENTS = 101, RED = 121, TURNS_MAX = 32 };

static void on_key(void *arg, char key)
{
    (void)arg;
    REQUIRE(key && strchr("0123456789*#ABCD", key));
}

static void play(struct rtp_stream *stream, unsigned turns)
{
    int16_t block[DRIVER_BLOCK_SAMPLES];
    rtp_stream_receive(stream, on_key, NULL);
    while (turns--)
        rtp_stream_play(stream, block);
    REQUIRE(rtp_stream_buffered_ms(stream) <= JITTER_CAPACITY / 8);
    struct call_quality quality = rtp_stream_quality(stream);
    REQUIRE(quality.repaired <= quality.lost && quality.lost <= quality.expected);
}

void fuzz_input(struct reader input)
{
    static const struct sip_call_settings settings = { .media_from = "anywhere",
                                                       .jitter_buffer.ms = 60 };
    int ends[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0, ends) == 0);
    struct rtp_stream *stream = rtp_stream_new(&settings, ends[0]);
    rtp_stream_agree(stream,
                     &(struct rtp_terms){ .audio_payload = PAYLOAD_PCMA,
                                          .event_payload = EVENTS,
                                          .our_event_payload = EVENTS,
                                          .receive = true,
                                          .red_payload = RED,
                                          .our_red_payload = RED,
                                          .srtp.on = input.left % 8 == 1,
                                          .t38 = { input.left % 4 == 0, true, 14400, 400 } });
    for (;;) {
        unsigned turns = fuzz_byte(&input) % TURNS_MAX;
        size_t filling = (size_t)fuzz_byte(&input) * 8;
        struct reader head;
        if (!reader_lv(&input, &head))
            break;
        uint8_t datagram[UINT8_MAX * 9];
        memcpy(datagram, head.next, head.left);
        memset(datagram + head.left, head.left ? head.next[head.left - 1] : 0, filling);
        REQUIRE(send(ends[1], datagram, head.left + filling, 0) >= 0);
        play(stream, turns);

        struct rtcp_state reports = { 0 };
        rtcp_read(&reports, &(struct rtp_sending){ .packets = 1000 }, head, 0);
        REQUIRE(reports.far_lost <= reports.far_expected && reports.far_expected <= 1000);
    }
    rtp_stream_free(stream);
    close(ends[1]);
}
