/* A kind byte, then what a driver hears beside the audio: a SIP message, a DNS reply, a caller-ID
 * frame, an ISDN number, or the other end of a loop connection. */
#include "tests/fuzz/fuzz.h"

#include <event2/event.h>
#include <sys/socket.h>
#include <unistd.h>

#include "channels/drivers/dahdi/caller_id.h"
#include "channels/drivers/loop/peer.h"
#include "channels/drivers/sip/body.h"
#include "channels/drivers/sip/identity.h"
#include "channels/drivers/sip/login.h"
#include "channels/drivers/sip/refresh.h"
#include "channels/drivers/sip/response.h"
#include "channels/drivers/sip/sdp/offer.h"
#include "channels/drivers/sip/trunk/lookup.h"
#include "gateway/base/text.h"
#include "tests/fuzz/call.h"

static void check_number(const char *number)
{
    const char *keys = number + (*number == '+');
    REQUIRE(!*number || (*keys && !keys[strspn(keys, "0123456789*#")]));
}

static struct mbuf *buffer_of(struct reader input)
{
    struct mbuf *buffer = memory_checked(mbuf_alloc(input.left));
    mbuf_write_mem(buffer, input.next, input.left);
    mbuf_set_pos(buffer, 0);
    return buffer;
}

static void read_sdp(const struct sip_msg *msg)
{
    static const char *codecs[] = { "alaw", "ulaw" };
    static const struct sip_call_settings settings = {
        .codecs = { .items = codecs, .count = COUNT_OF(codecs) },
        .dtmf = "events",
        .srtp = "optional",
        .redundancy = 1,
    };
    struct rtp_terms terms;
    struct sa media;
    struct pl sdp;
    if (!sip_body_find_sdp(msg, &sdp))
        return;
    sa_set_str(&media, "192.0.2.1", 4000);
    struct sip_offer *offer = sip_offer_new(&settings, &media);
    if (!msg->req)
        mem_deref(sip_offer_write(offer, true));
    sip_offer_allow_t38(offer, true);
    for (int turn = 0; turn < 2 && sip_offer_read(offer, &sdp, msg->req, &terms); turn++) {
        REQUIRE(terms.audio_payload >= 0 && terms.audio_payload < 128 && terms.event_payload < 128);
        mem_deref(sip_offer_write(offer, !msg->req));
    }
    sip_offer_free(offer);
}

static void answer_challenge(const struct sip_msg *msg)
{
    static const struct sip_way way = { .user = "user", .password = "password" };
    struct sip_login login = { 0 };
    sip_login_learn(&login, msg);
    char *lines = sip_login_write(&login, &way, "INVITE", "sip:host");
    size_t count = 0;
    for (const char *c = lines; *c; c++)
        count += *c == '\n';
    REQUIRE(count == login.count);
    free(lines);
    sip_login_clear(&login);
}

static void read_sip(struct reader input)
{
    struct mbuf *text = buffer_of(input);
    struct sip_msg *msg = NULL;
    if (sip_msg_decode(&msg, text) == 0) {
        struct sip_parties parties = { 0 };
        char detail[64];
        if (msg->req)
            sip_parties_read(msg, "account", &parties);
        else
            sip_response_cause(msg, detail, sizeof detail);
        check_number(parties.calling);
        REQUIRE(text_valid_utf8_len(parties.called, strlen(parties.called)) ==
                strlen(parties.called));
        answer_challenge(msg);
        sip_refresh_read(msg);
        read_sdp(msg);
    }
    mem_deref(msg);
    mem_deref(text);
}

static void read_dns(struct reader input)
{
    struct sip_service services[SIP_SERVICES_MAX];
    struct mbuf *reply = buffer_of(input);
    for (size_t i = sip_services_read(reply, services); i-- > 0;)
        REQUIRE(*services[i].host);
    mem_deref(reply);
}

static void read_caller_id(struct reader input)
{
    struct modem_frame frame;
    if (!call_take_frame(&input, &frame))
        return;
    struct caller_id_reader *reader = caller_id_reader_new(caller_id_variant("etsi"));
    struct caller_id id = { 0 };
    struct modem_tx *tx = modem_tx_new();
    int16_t block[DRIVER_BLOCK_SAMPLES] = { 0 };
    modem_tx_start(tx, &(struct modem_burst){ MODEM_V23, -16, 0, 80, 30 }, frame.bytes, frame.len);
    while (modem_tx_fill(tx, block, COUNT_OF(block)))
        caller_id_read(reader, block, &id);
    check_number(id.number);
    modem_tx_free(tx);
    caller_id_reader_free(reader);
}

static void read_isdn_number(struct reader input)
{
    static const char *own[] = { "0199000001", "+33199000002" };
    int plan = fuzz_byte(&input);
    char *digits = fuzz_string(input), number[NUMBER_SIZE];
    number_from_isdn(&(struct config_span){ .national_prefix = "0" }, digits, plan, number);
    check_number(number);
    number_find(&(struct config_list){ .items = own, .count = COUNT_OF(own) }, number);
    free(digits);
}

static int open_calls;

static void on_incoming(void *arg, struct call *call, const struct call_numbers *numbers)
{
    (void)arg;
    open_calls++;
    if (!numbers->withheld)
        loop_call_answer(call);
}

static void on_answered(struct call *call)
{
    (void)call;
}

static void on_audio(struct call *call, const int16_t *in, int16_t *out)
{
    (void)call;
    memcpy(out, in, DRIVER_BLOCK_SAMPLES * sizeof *out);
}

static void on_ended(struct call *call, enum call_cause cause, const char *detail)
{
    (void)call, (void)detail;
    REQUIRE(cause <= CALL_PORT_DOWN && --open_calls >= 0);
}

static void on_work(int fd, short what, void *arg)
{
    (void)fd, (void)what, (void)arg;
}

/* A byte for the end, then pieces of the stream: each a byte of zeros to add (times 8), a length
 * and its bytes. Every call that the host knows of ends once. */
static void read_loop(struct reader input)
{
    static const struct port_host host = { on_incoming, on_answered, on_audio, .ended = on_ended };
    static const uint8_t zeros[UINT8_MAX * 8];
    int sockets[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, sockets) == 0);
    struct event_base *base = memory_checked(event_base_new());
    struct loop_end end = {
        .port.name = "loop",
        .setup = { base, fuzz_config(), &host, .far_end = fuzz_byte(&input) & 1 },
        .work = memory_checked(event_new(base, -1, 0, on_work, NULL)),
    };
    struct loop_peer *peer = loop_peer_new(&end, sockets[0]);
    for (int64_t now_ms = 0; !peer->wire.failure; now_ms += 20) {
        size_t filling = (size_t)fuzz_byte(&input) * 8;
        struct reader piece;
        if (!reader_lv(&input, &piece))
            break;
        REQUIRE(write(sockets[1], piece.next, piece.left) >= 0 &&
                write(sockets[1], zeros, filling) >= 0);
        event_base_loop(base, EVLOOP_NONBLOCK);
        if (peer->outgoing < 2 && loop_peer_free_channels(peer)) {
            loop_peer_dial(peer, &(struct dial_order){ { "1", "2", false }, .ring_ms = 1000 },
                           NULL);
            open_calls++;
        }
        loop_peer_advance(peer, now_ms);
    }
    loop_peer_free(peer);
    REQUIRE(open_calls == 0);
    event_free(end.work);
    event_base_free(base);
    close(sockets[1]);
}

void fuzz_input(struct reader input)
{
    static void (*const readers[])(struct reader) = { read_sip, read_dns, read_caller_id,
                                                      read_isdn_number, read_loop };
    static bool started;
    if (!started)
        REQUIRE(libre_init() == 0);
    started = true;
    size_t kind = fuzz_byte(&input) % COUNT_OF(readers);
    readers[kind](input);
}
