/* What is read from a peer's messages, and written into ours. */
#include "channels/drivers/sip/body.h"
#include "channels/drivers/sip/identity.h"
#include "channels/drivers/sip/refresh.h"
#include "channels/drivers/sip/response.h"
#include "channels/drivers/sip/trunk/lookup.h"

#include <stdlib.h>
#include <string.h>

#include "tests/unit/unit.h"

#define INVITE(user) "INVITE sip:" user "@192.0.2.1 SIP/2.0\r\n"
#define FROM(user) "From: \"A, B\" <sip:" user "@example.org>;tag=1\r\n"

static struct sip_msg *decode(const char *head, const char *body)
{
    struct mbuf *text = mbuf_alloc(512);
    struct sip_msg *msg = NULL;

    mbuf_printf(text, "%sCSeq: 1 INVITE\r\n\r\n%s", head, body);
    text->pos = 0;
    assert_int_equal(sip_msg_decode(&msg, text), 0);
    mem_deref(text);
    return msg;
}

static const struct caller {
    const char *name, *head;
    struct sip_parties want;
} callers[] = {
    { "From", INVITE("3600") FROM("0199000001"), { "0199000001", "3600", .withheld = false } },
    { "asserted identity wins",
      INVITE("3600") FROM("1") "P-Asserted-Identity: <sip:bob@x>, <tel:+33-1-99.000002;a=b>\r\n",
      { "+33199000002", "3600", .withheld = false } },
    { "escapes and parameters",
      INVITE("%2a21%23") FROM("%2B331;npdi"),
      { "+331", "*21#", .withheld = false } },
    { "privacy",
      INVITE("1") FROM("2") "P-Asserted-Identity: <sip:3@x>\r\nPrivacy: critical; ID\r\n",
      { "3", "1", .withheld = true } },
    { "a country as context",
      INVITE("3600;phone-context=+33") FROM("0199000001;phone-context=+33"),
      { "+33199000001", "3600", .withheld = false } },
    { "an area as context",
      INVITE("1") FROM("555-0123;phone-context=+1-212"),
      { "+12125550123", "1", .withheld = false } },
    { "Italy keeps its 0",
      INVITE("1") FROM("0212345678;phone-context=+39"),
      { "+390212345678", "1", .withheld = false } },
    { "a domain as context",
      INVITE("0809101000;phone-context=ims.example") FROM("21;phone-context=pbx.example"),
      { "21", "0809101000", .withheld = false } },
    { "Remote-Party-ID",
      INVITE("1") FROM("2") "Remote-Party-ID: \"A\" <sip:3@x>;privacy=full;screen=yes\r\n",
      { "3", "1", .withheld = true } },
    { "Remote-Party-ID of the called party",
      INVITE("1") FROM("2") "Remote-Party-ID: <sip:3@x>;party=called\r\n",
      { "2", "1", .withheld = false } },
    { "asserted identity wins over Remote-Party-ID",
      INVITE("1") FROM("2") "P-Asserted-Identity: <sip:4@x>\r\nRemote-Party-ID: <sip:3@x>\r\n",
      { "4", "1", .withheld = false } },
    { "no privacy", INVITE("1") FROM("2") "Privacy: none\r\n", { "2", "1", .withheld = false } },
    { "anonymous", INVITE("1") FROM("Anonymous"), { "", "1", .withheld = true } },
    { "a name is no number", INVITE("s") FROM("12a"), { "", "s", .withheld = false } },
    { "too long",
      INVITE("620") FROM("123456789012345678901234567890123456789012345678"),
      { "", "620", .withheld = false } },
    { "sent to the account",
      INVITE("620") FROM("2") "To: <sip:0809@x>\r\n",
      { "2", "0809", .withheld = false } },
    { "a name in To",
      INVITE("620") FROM("2") "To: <sip:sales@x>\r\n",
      { "2", "sales", .withheld = false } },
    { "a pause in To",
      INVITE("620") FROM("2") "To: <sip:1470P17094003@x>\r\n",
      { "2", "1470P17094003", .withheld = false } },
    { "a pause in a tel URI",
      INVITE("620") FROM("2") "To: <tel:9999P5555>\r\n",
      { "2", "9999P5555", .withheld = false } },
    { "called party header",
      INVITE("620") FROM("2") "To: <sip:620@x>\r\nP-Called-Party-ID: <sip:0809@x>\r\n",
      { "2", "0809", .withheld = false } },
};

static void test_parties_read(void **state)
{
    const struct caller *caller = *state;
    struct sip_msg *invite = decode(caller->head, "");
    struct sip_parties parties;

    sip_parties_read(invite, "620", &parties);
    assert_string_equal(parties.calling, caller->want.calling);
    assert_string_equal(parties.called, caller->want.called);
    assert_int_equal(parties.withheld, caller->want.withheld);
    mem_deref(invite);
}

static void test_account_is_no_called_party(void **state)
{
    (void)state;
    struct sip_msg *invite = decode(INVITE("a%40b") FROM("2") "To: <sip:a%40b@x>\r\n", "");
    struct sip_parties parties;

    sip_parties_read(invite, "a@b", &parties);
    assert_string_equal(parties.called, "");
    mem_deref(invite);
}

static void test_parties_written(void **state)
{
    (void)state;
    struct config_trunk settings = { .from_user = "", .identity = "asserted", .phone_context = "" };
    struct sip_addressing out;

    sip_parties_write(&(struct sip_parties){ "+331", "#1>\r\n", .withheld = true }, &settings, "x",
                      &out);
    assert_string_equal(out.to, "sip:%231%3E%0D%0A@x");
    assert_string_equal(out.from, "sip:anonymous@anonymous.invalid");
    assert_string_equal(out.headers, "P-Asserted-Identity: <sip:+331@x>\r\nPrivacy: id\r\n");

    settings =
        (struct config_trunk){ .from_user = "acme", .identity = "preferred", .phone_context = "" };
    settings.dial_rules = (struct config_list){ 3, (const char *[]){ "00>+", "0>+33", ">9" } };
    sip_parties_write(&(struct sip_parties){ "1", "0199", .withheld = false }, &settings, "x",
                      &out);
    assert_string_equal(out.to, "sip:+33199@x");
    sip_parties_write(&(struct sip_parties){ "1", "2", .withheld = false }, &settings, "x", &out);
    assert_string_equal(out.to, "sip:92@x");
    assert_string_equal(out.from, "sip:acme@x");
    assert_string_equal(out.headers, "P-Preferred-Identity: <sip:1@x>\r\n");
}

static const struct response {
    const char *name, *head;
    enum call_cause cause;
    const char *detail;
} responses[] = {
    { "busy everywhere", "SIP/2.0 600 X\r\n", CALL_BUSY, "SIP 600" },
    { "gone", "SIP/2.0 410 X\r\n", CALL_UNASSIGNED, "SIP 410" },
    { "unavailable", "SIP/2.0 480 X\r\n", CALL_UNREACHABLE, "SIP 480" },
    { "a gateway's cause", "SIP/2.0 480 X\r\nReason: SIP;cause=480, Q.850;cause=19\r\n",
      CALL_NO_ANSWER, "SIP 480, Q.850 19" },
    { "a cause that says nothing", "SIP/2.0 486 X\r\nReason: Q.850 ;cause=16;text=\"x\"\r\n",
      CALL_BUSY, "SIP 486, Q.850 16" },
    { "our password", "SIP/2.0 407 X\r\n", CALL_PORT_DOWN, "SIP 407" },
    { "unknown", "SIP/2.0 499 X\r\n", CALL_FAILED, "SIP 499" },
};

static void test_response_cause(void **state)
{
    const struct response *response = *state;
    struct sip_msg *msg = decode(response->head, "");
    char detail[64];

    assert_int_equal(sip_response_cause(msg, detail, sizeof detail), response->cause);
    assert_string_equal(detail, response->detail);
    mem_deref(msg);
}

static const struct timer {
    const char *name, *head;
    uint64_t every_ms;
    const char *headers;
} timers[] = {
    { "none asked for", INVITE("1") "Supported: timer\r\n", 0, "" },
    { "the caller refreshes", INVITE("1") "Supported: 100rel, timer\r\nSession-Expires: 90\r\n", 0,
      "Session-Expires: 90;refresher=uac\r\nRequire: timer\r\n" },
    { "we are asked to", INVITE("1") "Supported: timer\r\nx: 90;refresher=uas\r\n", 45000,
      "Session-Expires: 90;refresher=uas\r\nRequire: timer\r\n" },
    { "only a proxy knows timers", INVITE("1") "Session-Expires: 1800\r\n", 900000,
      "Session-Expires: 1800;refresher=uas\r\n" },
    { "the callee leaves it to us", "SIP/2.0 200 OK\r\nSession-Expires: 120;refresher=uac\r\n",
      60000, NULL },
    { "the callee does it", "SIP/2.0 200 OK\r\nSession-Expires: 120;refresher=uas\r\n", 0, NULL },
};

static void test_refresh(void **state)
{
    const struct timer *timer = *state;
    struct sip_msg *msg = decode(timer->head, "");
    struct sip_refresh refresh = sip_refresh_read(msg);

    assert_int_equal(refresh.every_ms, timer->every_ms);
    if (timer->headers)
        assert_string_equal(refresh.headers, timer->headers);
    mem_deref(msg);
}

#define MULTIPART(boundary) "Content-Type: multipart/mixed;boundary=" boundary "\r\n"
#define SDP_PART "Content-Type: application/sdp\r\n"

static const struct body {
    const char *name, *head, *text;
    const char *sdp; /* NULL: none is found */
} bodies[] = {
    { "alone", SDP_PART, "v=0\r\n", "v=0\r\n" },
    { "of another type", "Content-Type: text/plain\r\n", "v=0\r\n", NULL },
    { "after ISUP", MULTIPART("\"b 1\""),
      "preamble\r\n--b 1\r\nContent-Type: application/isup\r\n\r\n\x01--b 1\r\n--b 12\r\n"
      "--b 1 \r\ncontent-type:\r\n application/SDP\r\n\r\nv=0\r\n--b 1--\r\n",
      "v=0\r\n" },
    { "nested, with bare line feeds", MULTIPART("a"),
      "--a\n" MULTIPART("b") "\n--b\n" SDP_PART "\nv=0\n--b--\n--a--", "v=0\n" },
    { "after an early session", MULTIPART("a"),
      "--a\r\n" SDP_PART "Content-Disposition: early-session\r\n\r\nearly\r\n--a\r\n" SDP_PART
      "\r\nv=0",
      "v=0" },
    { "after the last part", MULTIPART("a"), "--a--\r\n--a\r\n" SDP_PART "\r\nv=0\r\n", NULL },
};

static void test_body(void **state)
{
    const struct body *body = *state;
    char *text = memory_format(INVITE("1") "%s\r\n%s", body->head, body->text);
    struct mbuf *buffer = mbuf_alloc(512);
    struct sip_msg *msg;
    struct pl sdp;

    mbuf_write_str(buffer, text);
    buffer->pos = 0;
    assert_int_equal(sip_msg_decode(&msg, buffer), 0);
    assert_int_equal(sip_body_find_sdp(msg, &sdp), body->sdp != NULL);
    if (body->sdp)
        assert_int_equal(pl_strcmp(&sdp, body->sdp), 0);
    mem_deref(msg);
    mem_deref(buffer);
    free(text);
}

static void test_services_come_by_priority(void **state)
{
    (void)state;
    uint8_t bytes[] = "\0\1\x81\x80\0\1\0\2\0\0\0\0"
                      "\4_sip\4_udp\4test\0\0\x21\0\1"
                      "\xc0\x0c\0\x21\0\1\0\0\0\1\0\x0c\0\x14\0\1\x13\xc4\3two\xc0\x16"
                      "\xc0\x0c\0\x21\0\1\0\0\0\1\0\x0c\0\x0a\0\1\x13\xce\3one\xc0\x16";
    struct sip_service services[SIP_SERVICES_MAX];

    for (size_t len = 0; len < sizeof bytes; len++) {
        struct mbuf reply = { .buf = bytes, .size = len, .end = len };
        assert_int_equal(sip_services_read(&reply, services), (len >= 56) + (len >= 80));
    }
    assert_string_equal(services[0].host, "one.test");
    assert_int_equal(services[0].port, 5070);
    assert_string_equal(services[1].host, "two.test");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_account_is_no_called_party),
        cmocka_unit_test(test_parties_written),
        cmocka_unit_test(test_services_come_by_priority),
    };
    libre_init();
    int failures = cmocka_run_group_tests(tests, NULL, NULL);

    RUN_TABLE(failures, callers, test_parties_read);
    RUN_TABLE(failures, responses, test_response_cause);
    RUN_TABLE(failures, timers, test_refresh);
    RUN_TABLE(failures, bodies, test_body);
    return failures;
}
