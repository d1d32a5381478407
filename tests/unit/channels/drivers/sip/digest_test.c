/* The example of RFC 7616 3.9.1. The responses that it does not print are from Python's hashlib. */
#include "channels/drivers/sip/digest.h"

#include "tests/unit/unit.h"

#define ANSWER                                                                                     \
    "Digest username=\"Mufasa\", realm=\"http-auth@example.org\", uri=\"/dir/index.html\", "       \
    "nonce=\"7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v\""
#define QOP ", nc=00000001, qop=auth, cnonce=\"f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ\""

static const struct example {
    const char *name, *header;
    const char *response; /* NULL: the header is refused */
} examples[] = {
    { "MD5 unless told", ANSWER QOP, "8ca523f5e9506fed4657c9700eebdbec" },
    { "SHA-256", ANSWER QOP ", algorithm=SHA-256",
      "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1" },
    { "SHA-256 without qop", ANSWER ", algorithm=\"sha-256\"",
      "a1306b0595a6c7fe96c448631fb5cfbd5107bd1fe1da729d978dd7446b812363" },
    { "for a session", ANSWER QOP ", algorithm=SHA-256-sess",
      "2fd51b3a77ad75bad6afad6003e818d767133c46d9e2749e7f5232ae1ea3efd7" },
    { "SHA-512-256", ANSWER QOP ", algorithm=SHA-512-256",
      "430d05014cecc49cab6fbe03176d41a1da86cbfe24a16580e22aaad928d960d0" },
    { "an unknown algorithm", ANSWER ", algorithm=AKAv1-MD5", NULL },
    { "another scheme", "Bearer realm=\"a\", nonce=\"b\"", NULL },
};

static void test_example(void **state)
{
    const struct example *example = *state;
    char secret[SIP_DIGEST_SIZE], response[SIP_DIGEST_SIZE];
    struct sip_digest digest;
    struct pl header;

    pl_set_str(&header, example->header);
    assert_int_equal(sip_digest_read(&header, &digest), example->response != NULL);
    if (!example->response)
        return;
    sip_digest_secret(digest.hash, "Mufasa", &digest.realm, "Circle of Life", secret);
    sip_digest_response(&digest, secret, &(struct pl)PL("GET"), response);
    assert_string_equal(response, example->response);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, examples, test_example);
    return failures;
}
