/* RTP over loopback sockets, stepped by hand. libre's telev is the other side's DTMF. */
#include "channels/drivers/sip/media/stream.h"

#include <poll.h>
#include <spandsp.h>
#include <string.h>
#include <unistd.h>

#include "tests/unit/unit.h"

enum {
    BLOCK = DRIVER_BLOCK_SAMPLES,
    EVENTS = 101,
    RED = 99,
    WAIT_MS = 60000,
    LOUDEST_A_LAW = 32256
};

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
    settings.rtcp = true;
    settings.redundancy = 1;
    settings.jitter_buffer.ms = 20;
    ours = open_end("127.0.5.1");
    in_sdp = open_end("127.0.5.2");
    behind_nat = open_end("127.0.5.3");
    stranger = open_end("127.0.5.4");
    terms =
        (struct rtp_terms){ in_sdp.address, behind_nat.address, LAW_A, PAYLOAD_PCMA, EVENTS, EVENTS,
                            true,           .receive = true };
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

/* Packet n holds the A-law code 0xa0 + n. */
static void deliver_block(uint8_t number, uint8_t sequence, bool with_copy)
{
    uint8_t bytes[RTP_HEADER_SIZE + 5 + 2 * BLOCK] = { 0x80, with_copy ? RED : PAYLOAD_PCMA, 0,
                                                       sequence };
    uint8_t *at = bytes + RTP_HEADER_SIZE;

    memcpy(bytes + 4, &(uint32_t){ htonl(number * BLOCK) }, 4);
    if (with_copy) { /* 160 samples back and 160 bytes long */
        at = mempcpy(at, (uint8_t[]){ 0x88, 0x02, 0x80, 0xa0, 0x08 }, 5);
        at = (uint8_t *)memset(at, 0xa0 + number - 1, BLOCK) + BLOCK;
    }
    memset(at, 0xa0 + number, BLOCK);
    deliver(&in_sdp, bytes, (size_t)(at + BLOCK - bytes));
}

/* Each block from the first with audio to the last: its number, "x" if it was lost, or "-". */
static const char *played(void)
{
    static char text[32];
    size_t len = 0, end = 0;
    int16_t block[BLOCK];

    for (size_t turn = 0; turn < sizeof text - 1; turn++) {
        if (!rtp_stream_play(stream, block) || (!len && !block[0]))
            continue;
        text[len++] = (char)(rtp_stream_holed(stream) ? 'x'
                             : block[0]               ? '0' + linear_to_alaw(block[0]) - 0xa0
                                                      : '-');
        end = text[len - 1] == '-' ? end : len;
    }
    text[end] = 0;
    return text;
}

static void test_a_loss_is_told_from_a_pause(void **state)
{
    (void)state;
    open_stream("peer");
    deliver_block(1, 1, false);
    deliver_block(3, 3, false);
    deliver_block(5, 4, false);
    deliver(&in_sdp, (uint8_t[]){ 0x80, 13, 0, 5, [RTP_HEADER_SIZE] = 70 }, 13); /* comfort noise */
    deliver_block(7, 6, false);
    assert_string_equal(played(), "1x3-5-7");
    assert_int_equal(rtp_stream_quality(stream).lost, 1);
}

static void test_a_copy_repairs_a_loss(void **state)
{
    (void)state;
    open_stream("peer");
    terms.red_payload = terms.our_red_payload = RED;
    rtp_stream_agree(stream, &terms);
    deliver_block(1, 1, false);
    deliver_block(2, 2, true);
    deliver_block(4, 4, true);
    deliver_block(7, 7, true);
    deliver(&in_sdp, (uint8_t[]){ 0x80, RED, 0, 8, [RTP_HEADER_SIZE] = 0x88, 2, 0x80, 0xa0, 8, 1 },
            18);
    assert_string_equal(played(), "1234x67");
    struct call_quality quality = rtp_stream_quality(stream);
    assert_int_equal(quality.expected, 7);
    assert_int_equal(quality.lost, 3);
    assert_int_equal(quality.repaired, 2);
}

static void test_packets_fit_maxptime_and_repeat_the_last(void **state)
{
    (void)state;
    struct rtp_header first, second;

    open_stream("peer");
    terms.red_payload = RED;
    terms.maxptime_ms = 10;
    rtp_stream_agree(stream, &terms);
    rtp_stream_send(stream, (int16_t[BLOCK]){ 0 });
    assert_int_equal(mbuf_get_left(collect(&in_sdp, &first)), 1 + 80);
    struct mbuf *payload = collect(&in_sdp, &second);
    assert_int_equal(mbuf_get_left(payload), 5 + 2 * 80);
    assert_memory_equal(mbuf_buf(payload), ((uint8_t[]){ 0x88, 0x01, 0x40, 80, 0x08, 0xd5 }), 6);
    assert_int_equal(second.pt, RED);
    assert_int_equal(second.ts, first.ts + 80);
}

static void test_silence_while_we_speak_is_no_fault(void **state)
{
    (void)state;
    open_stream("peer");
    for (int turn = 1; turn <= 15; turn++) {
        rtp_stream_receive(stream, on_key, NULL);
        rtp_stream_send(stream, (int16_t[BLOCK]){ turn <= 10 ? 9000 : 0 });
        assert_int_equal(rtp_stream_starved_ms(stream), turn <= 10 ? 0 : (turn - 10) * 20);
    }
}

static int encode_block(struct mbuf *out, void *arg)
{
    const struct rtp_header *second = arg;

    /* 1 lost of the 2 up to this one, and a jitter of 80 samples. */
    const uint32_t words[] = { second->ssrc, 128U << 24 | 1, second->seq, 80, 0, 0 };
    for (size_t i = 0; i < COUNT_OF(words); i++)
        mbuf_write_u32(out, htonl(words[i]));
    return 0;
}

static void test_reports_are_exchanged_with_libre(void **state)
{
    (void)state;
    struct end control = open_end("127.0.5.2");
    struct mbuf *packet = mbuf_alloc(256);
    struct sa our_control;
    struct rtp_header header;
    struct rtcp_msg *report;

    open_stream("peer");
    terms.remote_rtcp = control.address;
    rtp_stream_agree(stream, &terms);
    deliver_block(1, 1, false);
    deliver_block(4, 4, false);
    for (int i = 0; i < 3; i++)
        rtp_stream_send(stream, (int16_t[BLOCK]){ 0 });
    collect(&in_sdp, &header);
    collect(&in_sdp, &header);
    rtp_stream_leave(stream);

    await(control.socket);
    our_control.len = sizeof our_control.u;
    packet->end = (size_t)recvfrom(control.socket, packet->buf, packet->size, 0, &our_control.u.sa,
                                   &our_control.len);
    assert_int_equal(sa_port(&our_control), sa_port(&ours.address) + 1);
    assert_int_equal(rtcp_decode(&report, packet), 0);
    assert_int_equal(report->r.sr.ssrc, header.ssrc);
    assert_int_equal(report->r.sr.psent, 3);
    assert_int_equal(report->r.sr.osent, 3 * BLOCK);
    assert_int_equal(report->r.sr.rrv->lost, 2);
    assert_int_equal(report->r.sr.rrv->fraction, 128);
    assert_int_equal(report->r.sr.rrv->last_seq, 4);
    for (int type = RTCP_SDES; type <= RTCP_BYE; type++) {
        mem_deref(report);
        assert_int_equal(rtcp_decode(&report, packet), 0);
        assert_int_equal(report->hdr.pt, type);
    }
    mem_deref(report);

    mbuf_rewind(packet);
    rtcp_encode(packet, RTCP_RR, 1, 0, encode_block, &header);
    sendto(control.socket, packet->buf, packet->end, 0, &our_control.u.sa, our_control.len);
    for (int tries = 0; !rtp_stream_quality(stream).far_expected; tries++, usleep(1000))
        assert_true(tries < WAIT_MS);
    struct call_quality quality = rtp_stream_quality(stream);
    assert_int_equal(quality.far_expected, 2);
    assert_int_equal(quality.far_lost, 1);
    assert_float_equal(quality.far_jitter_ms, 10, 0);
    mem_deref(packet);
    close(control.socket);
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
        cmocka_unit_test_teardown(test_a_loss_is_told_from_a_pause, close_stream),
        cmocka_unit_test_teardown(test_a_copy_repairs_a_loss, close_stream),
        cmocka_unit_test_teardown(test_packets_fit_maxptime_and_repeat_the_last, close_stream),
        cmocka_unit_test_teardown(test_silence_while_we_speak_is_no_fault, close_stream),
        cmocka_unit_test_teardown(test_reports_are_exchanged_with_libre, close_stream),
    };
    libre_init();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
