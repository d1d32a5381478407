/* RTP over loopback sockets, stepped by hand. libre's telev is the other side's DTMF. */
#include "channels/drivers/sip/media/stream.h"

#include <poll.h>
#include <spandsp.h>
#include <string.h>
#include <unistd.h>

#include "tests/unit/unit.h"

enum { BLOCK = DRIVER_BLOCK_SAMPLES, EVENTS = 101, WAIT_MS = 60000, LOUDEST_A_LAW = 32256 };

struct end {
    int socket;
    struct sa address;
};

static struct sip_call_settings settings = { .rtp_port_min = 16385, .rtp_port_max = 19999 };
static struct end ours, in_sdp, behind_nat, stranger;
static struct rtp_terms terms;
static struct rtp_stream *stream;
static char keys[8];

static struct end open_end(const char *host)
{
    static unsigned cursor;
    struct end end;

    sa_set_str(&end.address, host, 0);
    end.socket = rtp_socket_open(&settings, &end.address, &cursor);
    assert_true(end.socket >= 0);
    assert_int_equal(sa_port(&end.address) % 2, 0);
    return end;
}

static void open_stream(const char *media_from)
{
    settings.media_from = media_from;
    settings.jitter_buffer.ms = 20;
    ours = open_end("127.0.5.1");
    in_sdp = open_end("127.0.5.2");
    behind_nat = open_end("127.0.5.3");
    stranger = open_end("127.0.5.4");
    terms = (struct rtp_terms){
        in_sdp.address, behind_nat.address, LAW_A, PAYLOAD_PCMA, EVENTS, EVENTS, true, true
    };
    stream = rtp_stream_new(&settings, ours.socket);
    rtp_stream_agree(stream, &terms);
}

static int close_stream(void **state)
{
    (void)state;
    rtp_stream_free(stream);
    close(in_sdp.socket);
    close(behind_nat.socket);
    close(stranger.socket);
    return 0;
}

static void on_key(void *arg, char key)
{
    (void)arg;
    strncat(keys, &key, strlen(keys) < sizeof keys - 1);
}

static void await(int socket)
{
    assert_int_equal(poll(&(struct pollfd){ socket, POLLIN, 0 }, 1, WAIT_MS), 1);
}

static void deliver(const struct end *from, const void *datagram, size_t len)
{
    assert_int_equal(sendto(from->socket, datagram, len, 0, &ours.address.u.sa, ours.address.len),
                     len);
    await(ours.socket);
    rtp_stream_receive(stream, on_key, NULL);
}

/* The payload of the next packet that reaches this end. */
static struct mbuf *collect(const struct end *end, struct rtp_header *header)
{
    static uint8_t bytes[2048];
    static struct mbuf datagram;

    await(end->socket);
    ssize_t len = recv(end->socket, bytes, sizeof bytes, 0);
    datagram = (struct mbuf){ .buf = bytes, .size = sizeof bytes, .end = (size_t)len };
    assert_int_equal(rtp_hdr_decode(header, &datagram), 0);
    return &datagram;
}

static void assert_audio_goes_to(const struct end *end)
{
    struct rtp_header header;
    rtp_stream_send(stream, (int16_t[BLOCK]){ 0 });
    assert_int_equal(mbuf_get_left(collect(end, &header)), BLOCK);
}

static const uint8_t one_sample[] = { 0x80, PAYLOAD_PCMA, [RTP_HEADER_SIZE] = 0xaa };

static void test_audio_goes_back_the_way_it_came(void **state)
{
    (void)state;
    open_stream("peer");
    deliver(&stranger, one_sample, sizeof one_sample);
    assert_int_equal(rtp_stream_buffered_ms(stream), 0);
    assert_audio_goes_to(&in_sdp);
    deliver(&behind_nat, one_sample, sizeof one_sample);
    assert_audio_goes_to(&behind_nat);
    deliver(&in_sdp, one_sample, sizeof one_sample);
    deliver(&behind_nat, one_sample, sizeof one_sample);
    assert_audio_goes_to(&in_sdp);
}

static void test_any_host_may_be_allowed_to_send(void **state)
{
    (void)state;
    open_stream("anywhere");
    deliver(&stranger, one_sample, sizeof one_sample);
    assert_audio_goes_to(&stranger);
}

static void test_only_the_payload_is_played(void **state)
{
    (void)state;
    /* A contributing source, an extension, two samples and three bytes of padding. */
    static const uint8_t packet[] = { 0xb1, PAYLOAD_PCMA, [19] = 1, [24] = 0xaa, 0xaa, 1, 1, 3 };
    int16_t block[BLOCK] = { 0 };

    open_stream("peer");
    for (size_t len = 0; len < 25; len++)
        deliver(&in_sdp, packet, len);
    assert_int_equal(rtp_stream_buffered_ms(stream), 0);
    deliver(&in_sdp, packet, sizeof packet);
    for (int turn = 0; turn < 10 && !block[0]; turn++)
        rtp_stream_play(stream, block);
    assert_memory_equal(block, ((int16_t[BLOCK]){ LOUDEST_A_LAW, LOUDEST_A_LAW }), sizeof block);
}

static void test_on_hold_time_passes_and_nothing_is_sent(void **state)
{
    (void)state;
    struct rtp_header before, after;

    open_stream("peer");
    for (int turn = 0; turn < 5; turn++) {
        terms.send = turn == 0 || turn == 4;
        rtp_stream_agree(stream, &terms);
        rtp_stream_receive(stream, on_key, NULL);
        rtp_stream_send(stream, (int16_t[BLOCK]){ 0 });
        assert_int_equal(rtp_stream_starved_ms(stream), terms.send ? 20 : 0);
    }
    collect(&in_sdp, &before);
    collect(&in_sdp, &after);
    assert_int_equal(after.seq, before.seq + 1);
    assert_int_equal(after.ts, before.ts + 4 * BLOCK);
    assert_true(after.m);
}

static void test_libre_understands_our_key(void **state)
{
    (void)state;
    dtmf_tx_state_t *tones = dtmf_tx_init(NULL);
    struct rtp_header header, first = { 0 };
    struct telev *decoder = NULL;
    bool ended = false;
    int code = -1;

    open_stream("peer");
    telev_alloc(&decoder, 20);
    dtmf_tx_put(tones, "#", -1);
    for (int turn = 0; turn < 20 && !ended; turn++) {
        int16_t block[BLOCK] = { 0 };
        dtmf_tx(tones, block, BLOCK);
        rtp_stream_send(stream, block);
        struct mbuf *payload = collect(&in_sdp, &header);
        if (header.pt != EVENTS)
            continue;
        first = first.m ? first : header;
        assert_true(first.m);
        assert_int_equal(header.ts, first.ts);
        telev_recv(decoder, payload, &code, &ended);
    }
    assert_true(ended);
    assert_int_equal(telev_code2digit(code), '#');
    mem_deref(decoder);
    dtmf_tx_free(tones);
}

static void test_we_understand_libres_keys(void **state)
{
    (void)state;
    struct rtp_header header = { .ver = RTP_VERSION, .pt = EVENTS };
    struct mbuf *packet = mbuf_alloc(64);
    struct telev *encoder = NULL;

    open_stream("peer");
    telev_alloc(&encoder, 20);
    for (const char *key = "77*"; *key; key++) {
        telev_send(encoder, telev_digit2code(*key), false);
        telev_send(encoder, telev_digit2code(*key), true);
        header.ts += 10 * BLOCK;
        for (bool first;; header.seq++) {
            mbuf_rewind(packet);
            rtp_hdr_encode(packet, &header);
            if (telev_poll(encoder, &first, packet))
                break;
            deliver(&in_sdp, packet->buf, packet->end);
        }
    }
    for (int turn = 0; turn < 30; turn++)
        rtp_stream_receive(stream, on_key, NULL);
    assert_string_equal(keys, "77*");
    mem_deref(encoder);
    mem_deref(packet);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(test_audio_goes_back_the_way_it_came, close_stream),
        cmocka_unit_test_teardown(test_any_host_may_be_allowed_to_send, close_stream),
        cmocka_unit_test_teardown(test_only_the_payload_is_played, close_stream),
        cmocka_unit_test_teardown(test_on_hold_time_passes_and_nothing_is_sent, close_stream),
        cmocka_unit_test_teardown(test_libre_understands_our_key, close_stream),
        cmocka_unit_test_teardown(test_we_understand_libres_keys, close_stream),
    };
    libre_init();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
