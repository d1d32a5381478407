/* The master key is that of RFC 3711 B.3, and the packet is the one that libsrtp checks itself
 * with. */
#include "channels/drivers/sip/media/cipher.h"

#include <string.h>

#include "tests/unit/unit.h"

#define KEY "e1f97a0d3e018be0d64fa32c06de41390ec675ad498afeebb6960b3aabe6"
#define PLAIN "800f1234decafbadcafebabeabababababababababababababababab"
#define SEALED "800f1234decafbadcafebabe4e55dc4ce79978d88ca4d215949d2402b78d6acc99ea179b8dbb"

static struct cipher cipher;
static struct srtp_terms terms;

static void agree(enum srtp_suite suite)
{
    terms = (struct srtp_terms){ .on = true, .suite = suite };
    str_hex(terms.our_key, SRTP_KEY_SIZE, KEY);
    str_hex(terms.their_key, SRTP_KEY_SIZE, KEY);
    cipher_clear(&cipher);
    cipher_agree(&cipher, &terms);
}

static struct mbuf *packet(const char *hex)
{
    static uint8_t bytes[64];
    static struct mbuf buffer;

    buffer = (struct mbuf){ bytes, sizeof bytes, .end = strlen(hex) / 2 };
    str_hex(bytes, buffer.end, hex);
    return &buffer;
}

static void assert_holds(const struct mbuf *buffer, const char *hex)
{
    char text[129];
    re_snprintf(text, sizeof text, "%w", buffer->buf, buffer->end);
    assert_string_equal(text, hex);
}

static void test_the_known_packet(void **state)
{
    (void)state;
    agree(SRTP_AES_CM_128_HMAC_SHA1_80);
    struct mbuf *buffer = packet(PLAIN);
    assert_true(cipher_seal(&cipher, CIPHER_RTP, buffer));
    assert_holds(buffer, SEALED);
    assert_true(cipher_open(&cipher, CIPHER_RTP, buffer));
    assert_holds(buffer, PLAIN);
}

static void test_plain_changed_and_repeated_packets_are_dropped(void **state)
{
    (void)state;
    agree(SRTP_AES_CM_128_HMAC_SHA1_80);
    assert_false(cipher_open(&cipher, CIPHER_RTP, packet(PLAIN)));
    struct mbuf *changed = packet(SEALED);
    changed->buf[14] ^= 1;
    assert_false(cipher_open(&cipher, CIPHER_RTP, changed));
    assert_true(cipher_open(&cipher, CIPHER_RTP, packet(SEALED)));
    cipher_agree(&cipher, &terms); /* as a session refresh does */
    assert_false(cipher_open(&cipher, CIPHER_RTP, packet(SEALED)));
}

static void test_only_rtp_has_the_short_tag(void **state)
{
    (void)state;
    agree(SRTP_AES_CM_128_HMAC_SHA1_32);
    struct mbuf *buffer = packet(PLAIN);
    assert_true(cipher_seal(&cipher, CIPHER_RTP, buffer));
    assert_int_equal(buffer->end, 28 + 4);
    assert_true(cipher_seal(&cipher, CIPHER_RTCP, packet("80c90001cafebabe")));
    assert_int_equal(buffer->end, 8 + CIPHER_TRAILER_MAX);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_known_packet),
        cmocka_unit_test(test_plain_changed_and_repeated_packets_are_dropped),
        cmocka_unit_test(test_only_rtp_has_the_short_tag),
    };
    libre_init();
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    cipher_clear(&cipher);
    return failures;
}
