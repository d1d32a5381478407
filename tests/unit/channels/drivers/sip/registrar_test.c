/* The registrar's nonces, and what it reads from a REGISTER. */
#include "channels/drivers/sip/registrar/nonce.h"
#include "channels/drivers/sip/registrar/request.h"

#include <stdlib.h>
#include <string.h>

#include "tests/unit/unit.h"

enum { LONGEST_MS = 3600 * 1000 };

static struct sip_msg *decode(const char *headers)
{
    struct mbuf *text = mbuf_alloc(512);
    struct sip_msg *msg = NULL;

    mbuf_printf(text, "REGISTER sip:192.0.2.1 SIP/2.0\r\n%sCSeq: 1 REGISTER\r\n\r\n", headers);
    text->pos = 0;
    assert_int_equal(sip_msg_decode(&msg, text), 0);
    mem_deref(text);
    return msg;
}

static enum sip_wish read_wish(const char *headers, struct registration *out)
{
    struct sip_msg *request = decode(headers);
    enum sip_wish wish = sip_register_read(request, LONGEST_MS, out);

    mem_deref(request);
    return wish;
}

static void test_wishes(void **state)
{
    static const struct {
        const char *headers;
        enum sip_wish wish;
        int seconds;
        const char *contact;
    } rows[] = {
        { "Contact: <sip:a@b;uniq=1>\r\nExpires: 1800\r\n", WISH_REGISTER, 1800, "sip:a@b;uniq=1" },
        { "Contact: <sip:a@b>;expires=60\r\nExpires: 1800\r\n", WISH_REGISTER, 60, "sip:a@b" },
        { "Contact: <sip:a@b>\r\n", WISH_REGISTER, 3600, "sip:a@b" },
        { "Contact: <sip:a@b>\r\nExpires: soon\r\n", WISH_REGISTER, 3600, "sip:a@b" },
        { "Contact: <sip:a@b>\r\nExpires: 4294967296\r\n", WISH_REGISTER, 3600, "sip:a@b" },
        { "Contact: <sip:old@b>;expires=0, <sip:a@b>;expires=9\r\n", WISH_REGISTER, 9, "sip:a@b" },
        { "Contact: <sip:a@b>;expires=0\r\n", WISH_WITHDRAW, 0, "sip:a@b" },
        { "Contact: *\r\nExpires: 0\r\n", WISH_WITHDRAW, 0, "" },
        { "Contact: *\r\nExpires: 60\r\n", WISH_MALFORMED, 0, "" },
        { "Contact: <mailto:a@b>\r\n", WISH_MALFORMED, 0, "" },
        { "", WISH_QUERY, 0, "" },
    };
    struct registration read;
    (void)state;

    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        assert_int_equal(read_wish(rows[i].headers, &read), rows[i].wish);
        assert_int_equal(read.left_ms, rows[i].seconds * 1000);
        assert_string_equal(read.contact, rows[i].contact);
    }
}

static void test_longest_contact(void **state)
{
    char headers[2 * SIP_CONTACT_SIZE];
    struct registration read;
    (void)state;

    snprintf(headers, sizeof headers, "Contact: <sip:%0506d@b>\r\n", 0);
    assert_int_equal(read_wish(headers, &read), WISH_REGISTER);
    assert_int_equal(strlen(read.contact), 512);
    snprintf(headers, sizeof headers, "Contact: <sip:%0507d@b>\r\n", 0);
    assert_int_equal(read_wish(headers, &read), WISH_MALFORMED);
}

static void test_nonces(void **state)
{
    struct sip_nonces *nonces = calloc(1, sizeof *nonces);
    char text[SIP_NONCE_SIZE], later[SIP_NONCE_SIZE];
    const struct pl nonce = { text, SIP_NONCE_SIZE - 1 };
    struct sa host, other;
    (void)state;

    sa_set_str(&host, "192.0.2.1", 5060);
    sa_set_str(&other, "192.0.2.2", 5060);
    sip_nonces_init(nonces);
    sip_nonce_issue(nonces, &host, 0, text);
    assert_false(sip_nonce_use(nonces, &nonce, 1, &other, 0));
    assert_false(sip_nonce_use(nonces, &nonce, 1, &host, SIP_NONCE_LIFE_MS + 1000));
    assert_true(sip_nonce_use(nonces, &nonce, 1, &host, SIP_NONCE_LIFE_MS));
    assert_false(sip_nonce_use(nonces, &nonce, 1, &host, 0));
    assert_true(sip_nonce_use(nonces, &nonce, 2, &host, 0));

    /* Once its place in the ring is another's, its count is forgotten. */
    for (int i = 0; i < SIP_NONCES_KEPT; i++)
        sip_nonce_issue(nonces, &host, 0, later);
    assert_false(sip_nonce_use(nonces, &nonce, 3, &host, 0));
    free(nonces);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_wishes),
        cmocka_unit_test(test_longest_contact),
        cmocka_unit_test(test_nonces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
