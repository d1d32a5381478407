/* Offers and answers, as peers write them. */
#include "channels/drivers/sip/sdp/offer.h"

#include <string.h>

#include "gateway/base/text.h"
#include "tests/unit/unit.h"

#define SDP "v=0\r\no=- 1 1 IN IP4 192.0.2.9\r\ns=-\r\nc=IN IP4 192.0.2.9\r\nt=0 0\r\n"
#define AUDIO SDP "m=audio 4000 RTP/AVP 8\r\n"
#define SECURE SDP "m=audio 4000 RTP/SAVP 8\r\n"
#define EVENTS(payload) "a=rtpmap:" payload " telephone-event/8000\r\n"
#define KEY "inline:MDEyMzQ1Njc4OTAxMjM0NTY3ODkwMTIzNDU2Nzg5"
#define CRYPTO(tag, bits) "a=crypto:" tag " AES_CM_128_HMAC_SHA1_" bits " " KEY
#define IMAGE "m=image 4002 udptl t38\r\n"

static struct sip_call_settings settings;
static struct sip_offer *offer;
static struct rtp_terms terms;

static void start(const char *srtp)
{
    static const char *codecs[] = { "alaw", "ulaw" };
    struct sa ours;

    settings = (struct sip_call_settings){
        .codecs = { 2, codecs }, .dtmf = "events", .redundancy = 2, .srtp = srtp ? srtp : "off"
    };
    sa_set_str(&ours, "192.0.2.1", 5000);
    sip_offer_free(offer);
    offer = sip_offer_new(&settings, &ours);
}

static bool hear(const char *sdp, bool is_offer)
{
    return sip_offer_read(offer, &(struct pl){ sdp, strlen(sdp) }, is_offer, &terms);
}

static const char *say(bool is_offer)
{
    static char text[2048];
    struct mbuf *sdp = sip_offer_write(offer, is_offer);

    TEXT_FORMAT(text, "%.*s", (int)sdp->end, (const char *)sdp->buf);
    mem_deref(sdp);
    return text;
}

static void assert_has(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("no \"%s\" in\n%s", part, text);
}

static const struct proposal {
    const char *name, *sdp;
    const char *answer; /* a part of it; NULL: refused */
    int audio, event;
    bool send;
    const char *srtp;
    bool encrypted;
    int red;
} proposals[] = {
    { "the peer's order", SDP "m=audio 4000 RTP/AVP 18 0 8 96\r\n" EVENTS("96"),
      "m=audio 5000 RTP/AVP 0 96\r\n", 0, 96, .send = true },
    { "events first", SDP "m=audio 4000 RTP/AVP 101 8\r\n" EVENTS("101"), "PCMA", 8, 101,
      .send = true },
    { "a law under another number", SDP "m=audio 4000 RTP/AVP 97\r\na=rtpmap:97 pcma/8000/1",
      "a=rtpmap:97 PCMA/8000", 97, -1, .send = true },
    { "wideband events", SDP "m=audio 4000 RTP/AVP 8 96\r\na=rtpmap:96 telephone-event/16000\r\n",
      "RTP/AVP 8\r\n", 8, -1, .send = true },
    { "bare line feeds and spaces", "v=0\nc=IN IP4 192.0.2.9 \nm=audio  4000/1 RTP/AVP 8 \n",
      "PCMA", 8, -1, .send = true },
    { "video beside it", SDP "m=video 4002 RTP/AVP 31 34\r\nm=audio 4000 RTP/AVP 8\r\n",
      "m=video 0 RTP/AVP 31\r\nm=audio 5000 RTP/AVP 8\r\n", 8, -1, .send = true },
    { "hold", AUDIO "a=sendonly\r\n", "a=recvonly", 8, -1, .send = false },
    { "hold of the session", SDP "a=inactive\r\nm=audio 4000 RTP/AVP 8\r\n", "a=inactive", 8, -1,
      .send = false },
    { "old hold", AUDIO "c=IN IP4 0.0.0.0\r\n", "PCMA", 8, -1, .send = false },
    { "redundancy", SDP "m=audio 4000 RTP/AVP 99 0\r\na=rtpmap:99 RED/8000/1\r\na=fmtp:99 0/0\r\n",
      "a=fmtp:99 0/0/0\r\n", 0, -1, true, .red = 99 },
    { "redundancy for another codec",
      SDP "m=audio 4000 RTP/AVP 99 18 0\r\na=rtpmap:99 red/8000\r\na=fmtp:99 18/18\r\n",
      "RTP/AVP 0\r\n", 0, -1, .send = true },
    { "G.729 only", .sdp = SDP "m=audio 4000 RTP/AVP 18 101\r\n" EVENTS("101") },
    { "T.38 from the start", .sdp = SDP "m=audio 0 RTP/AVP 8\r\n" IMAGE },
    { "the other family", .sdp = AUDIO "c=IN IP6 2001:db8::1\r\n" },
    { "no such port", .sdp = SDP "m=audio 69536 RTP/AVP 8\r\n" },
    { "a line cut short", .sdp = SDP "m=audio 4000" },
    { "not SDP", .sdp = "hello" },

    { "SRTP when it is off", .sdp = SECURE CRYPTO("1", "80") },
    { "keys are ignored when it is off", AUDIO CRYPTO("1", "80"), "- -\r\na=sendrecv", 8, -1,
      .send = true },
    { "SRTP", SECURE "a=crypto:1 F8_128_HMAC_SHA1_80 " KEY "\r\n" CRYPTO("7", "32") "|2^31 WSH=64",
      "a=crypto:7 AES_CM_128_HMAC_SHA1_32 inline:", 8, -1, true, "required", .encrypted = true },
    { "keys on the plain profile", AUDIO CRYPTO("1", "80"), "RTP/AVP 8", 8, -1, true, "optional",
      .encrypted = true },
    { "a secure line beside a plain one", AUDIO "m=audio 4002 RTP/SAVP 8\r\n" CRYPTO("1", "80"),
      "m=audio 0 RTP/AVP 8\r\nm=audio 5000 RTP/SAVP 8", 8, -1, true, "required",
      .encrypted = true },
    { "no keys when they are optional", AUDIO, "PCMA", 8, -1, true, .srtp = "optional" },
    { "no keys when they are required", AUDIO, .srtp = "required" },
    { "the secure profile without keys", SECURE, .srtp = "optional" },
    { "a key index", SECURE CRYPTO("1", "80") "|2^20|1:4", .srtp = "optional" },
    { "encryption turned off", SECURE CRYPTO("1", "80") " UNENCRYPTED_SRTP", .srtp = "optional" },
    { "a key too long", SECURE CRYPTO("1", "80") "MDEy", .srtp = "optional" },
    { "a key too short", SECURE "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:MDEy",
      .srtp = "optional" },
};

static void test_offer(void **state)
{
    const struct proposal *proposal = *state;

    start(proposal->srtp);
    assert_int_equal(hear(proposal->sdp, true), proposal->answer != NULL);
    if (!proposal->answer) { /* our own offer is as it was */
        assert_has(say(true), "0 0\r\nm=audio 5000 RTP/");
        assert_has(say(true), "AVP 8 0 101 121\r\n");
        return;
    }
    assert_has(say(false), proposal->answer);
    assert_int_equal(terms.audio_payload, proposal->audio);
    assert_int_equal(terms.event_payload, proposal->event);
    assert_int_equal(terms.law, proposal->audio == PAYLOAD_PCMU ? LAW_MU : LAW_A);
    assert_int_equal(terms.send, proposal->send);
    assert_int_equal(terms.red_payload, proposal->red);
    assert_int_equal(terms.srtp.on, proposal->encrypted);
    if (proposal->encrypted)
        assert_memory_equal(terms.srtp.their_key, "012345678901234567890123456789", SRTP_KEY_SIZE);
}

static void test_rtcp_and_maxptime_are_read(void **state)
{
    (void)state;
    char address[32];

    start(NULL);
    assert_true(hear(AUDIO "a=rtcp-mux\r\n", true));
    assert_int_equal(sa_port(&terms.remote_rtcp), 4001);
    assert_true(hear(AUDIO "a=rtcp:53020 IN IP4 192.0.2.77\r\na=maxptime:10\r\n", true));
    re_snprintf(address, sizeof address, "%J", &terms.remote_rtcp);
    assert_string_equal(address, "192.0.2.77:53020");
    assert_int_equal(terms.maxptime_ms, 10);
}

static void test_a_later_offer_keeps_numbers_and_lines(void **state)
{
    (void)state;
    start(NULL);
    assert_true(
        hear(SDP "m=audio 4000 RTP/AVP 0 121\r\n" EVENTS("121") "m=video 2 RTP/AVP 31", true));
    assert_has(say(false), " 1 IN IP4 192.0.2.1\r\ns=");
    assert_has(say(true), "RTP/AVP 0 8 121 122\r\n");
    assert_has(say(true), "a=sendrecv\r\nm=video 0 RTP/AVP 31\r\n");
    assert_has(say(true), " 2 IN IP4 192.0.2.1\r\ns=");
}

static void test_our_keys_are_kept_and_required(void **state)
{
    (void)state;
    char line[128];

    start("required");
    const char *first = say(true);
    assert_has(first, "RTP/SAVP");
    TEXT_FORMAT(line, "%.84s", strstr(first, "a=crypto:2 AES_CM_128_HMAC_SHA1_32 "));
    assert_false(hear(AUDIO, false));
    assert_true(hear(SECURE CRYPTO("2", "32"), false));
    assert_has(say(true), line);
    assert_null(strstr(say(true), "SHA1_80"));
    assert_false(hear(AUDIO, true));

    sip_offer_allow_t38(offer, true);
    assert_false(hear(SDP IMAGE, true));
    assert_false(sip_offer_propose(offer, true));
}

static void test_t38_comes_and_goes(void **state)
{
    (void)state;
    start(NULL);
    assert_true(hear(AUDIO, true));
    assert_false(hear(SDP IMAGE, true));
    sip_offer_allow_t38(offer, true);

    assert_true(hear(SDP "m=image 4002 UDPTL t38\r\na=T38maxBitRate:9600\r\na=T38FaxVersion:3\r\n"
                         "a=T38FaxUdpEC:t38UDPFEC\r\na=T38FaxMaxDatagram:72\r\n",
                     true));
    assert_true(terms.t38.on && terms.t38.redundancy);
    assert_int_equal(terms.t38.datagram_max, 72);
    assert_has(say(false),
               "0 0\r\nm=image 5000 udptl t38\r\na=T38FaxVersion:0\r\na=T38MaxBitRate:9600");
    assert_has(say(true), "m=image 5000"); /* a refresh */

    assert_true(hear(SDP "m=audio 0 RTP/AVP 8\r\n" IMAGE, true));
    assert_false(terms.t38.redundancy);
    assert_has(say(false), "m=audio 0 RTP/AVP 8\r\nm=image 5000");

    assert_true(hear(AUDIO "m=image 0 udptl t38\r\n", true));
    assert_false(terms.t38.on);
    assert_has(say(false), "a=sendrecv\r\nm=image 0 udptl t38\r\n");

    assert_true(sip_offer_propose(offer, true));
    assert_has(say(true), "m=image 5000");
    assert_false(hear(SDP "m=image 0 udptl t38\r\n", false));
    assert_true(sip_offer_has_proposed_t38(offer));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_rtcp_and_maxptime_are_read),
        cmocka_unit_test(test_a_later_offer_keeps_numbers_and_lines),
        cmocka_unit_test(test_our_keys_are_kept_and_required),
        cmocka_unit_test(test_t38_comes_and_goes),
    };
    libre_init();
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, proposals, test_offer);
    sip_offer_free(offer);
    return failures;
}
