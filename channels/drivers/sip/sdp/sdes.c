#include "channels/drivers/sip/sdp/sdes.h"

#include <sodium.h>
#include <stdlib.h>
#include <strings.h>

static const enum srtp_suite suites[SDES_SUITES] = { SRTP_AES_CM_128_HMAC_SHA1_80,
                                                     SRTP_AES_CM_128_HMAC_SHA1_32 };

void sdes_init(struct sdes *sdes)
{
    if (sodium_init() < 0)
        abort();
    randombytes_buf(sdes->keys, sizeof sdes->keys);
}

static bool take_word(const char **text, const char *word)
{
    size_t len = strlen(word);

    if (strncasecmp(*text, word, len) != 0)
        return false;
    *text += len + strspn(*text + len, " ");
    return true;
}

/* A lifetime and a window size change nothing for a call as short as ours. A key index, a second
 * key, or any other parameter would, unless it is marked as optional. */
static bool is_plain(const char *rest)
{
    if (*rest == '|')
        rest += 1 + strspn(rest + 1, "0123456789^");
    while (*rest == ' ') {
        rest += strspn(rest, " ");
        if (*rest != '-' && strncasecmp(rest, "WSH=", 4) != 0)
            return false;
        rest += strcspn(rest, " ");
    }
    return !*rest;
}

static bool read_key(const char *text, uint8_t key[SRTP_KEY_SIZE])
{
    const char *rest;
    size_t len;

    return take_word(&text, "inline:") &&
           sodium_base642bin(key, SRTP_KEY_SIZE, text, strlen(text), NULL, &len, &rest,
                             sodium_base64_VARIANT_ORIGINAL) == 0 &&
           len == SRTP_KEY_SIZE && is_plain(rest);
}

unsigned sdes_read(const struct sdes *sdes, const struct media_line *line, struct srtp_terms *terms)
{
    for (const char *value = NULL; (value = media_line_attribute(line, "crypto", value));) {
        for (size_t i = 0; i < SDES_SUITES; i++) {
            const char *text = value;
            unsigned tag;
            if (!description_take_number(&text, &tag) ||
                !take_word(&text, srtp_suite_name(suites[i])) || !read_key(text, terms->their_key))
                continue;
            terms->on = true;
            terms->suite = suites[i];
            memcpy(terms->our_key, sdes->keys[i], SRTP_KEY_SIZE);
            return tag;
        }
    }
    *terms = (struct srtp_terms){ 0 };
    return 0;
}

void sdes_write(const struct sdes *sdes, const struct srtp_terms *terms, struct writer *out)
{
    char key[sodium_base64_ENCODED_LEN(SRTP_KEY_SIZE, sodium_base64_VARIANT_ORIGINAL)];

    for (unsigned i = 0; i < SDES_SUITES; i++)
        if (!terms || terms->suite == suites[i])
            writer_format(out, "a=crypto:%u %s inline:%s\r\n", terms ? sdes->tag : i + 1,
                          srtp_suite_name(suites[i]),
                          sodium_bin2base64(key, sizeof key, sdes->keys[i], SRTP_KEY_SIZE,
                                            sodium_base64_VARIANT_ORIGINAL));
}
