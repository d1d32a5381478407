#include "channels/drivers/sip/media/cipher.h"

#include <string.h>

static void set_key(struct srtp *contexts[2], enum srtp_suite suite, const uint8_t *key)
{
    for (int use = CIPHER_RTP; use <= CIPHER_RTCP; use++) {
        contexts[use] = mem_deref(contexts[use]);
        /* RTCP's tag has 80 bits in either suite (RFC 4568 6.2), which libre overlooks. */
        if (key)
            srtp_alloc(&contexts[use], use == CIPHER_RTP ? suite : SRTP_AES_CM_128_HMAC_SHA1_80,
                       key, SRTP_KEY_SIZE, 0);
    }
}

void cipher_agree(struct cipher *cipher, const struct srtp_terms *terms)
{
    const struct srtp_terms *before = &cipher->terms;
    bool same_suite = before->on && terms->suite == before->suite;

    /* Contexts outlast a plain spell, or a key that came back would count from the start again. */
    if (!terms->on) {
        cipher->on = false;
        return;
    }
    if (!same_suite || memcmp(terms->our_key, before->our_key, SRTP_KEY_SIZE) != 0)
        set_key(cipher->ours, terms->suite, terms->our_key);
    if (!same_suite || memcmp(terms->their_key, before->their_key, SRTP_KEY_SIZE) != 0)
        set_key(cipher->theirs, terms->suite, terms->their_key);
    cipher->terms = *terms;
    cipher->on = true;
}

void cipher_clear(struct cipher *cipher)
{
    set_key(cipher->ours, cipher->terms.suite, NULL);
    set_key(cipher->theirs, cipher->terms.suite, NULL);
    explicit_bzero(cipher, sizeof *cipher);
}

bool cipher_seal(struct cipher *cipher, enum cipher_use use, struct mbuf *packet)
{
    packet->pos = 0;
    return !cipher->on ||
           (use == CIPHER_RTP ? srtp_encrypt : srtcp_encrypt)(cipher->ours[use], packet) == 0;
}

bool cipher_open(struct cipher *cipher, enum cipher_use use, struct mbuf *packet)
{
    return !cipher->on ||
           (use == CIPHER_RTP ? srtp_decrypt : srtcp_decrypt)(cipher->theirs[use], packet) == 0;
}
