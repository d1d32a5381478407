/* sdes.h - SRTP's keys as crypto attributes (RFC 4568). */
#pragma once
#include "channels/drivers/sip/media/terms.h"
#include "channels/drivers/sip/sdp/description.h"
#include "gateway/base/writer.h"

enum { SDES_SUITES = 2 };

struct sdes {
    uint8_t keys[SDES_SUITES][SRTP_KEY_SIZE]; /* ours; they last for the call */
    unsigned tag;                             /* of the attribute last agreed */
};

void sdes_init(struct sdes *sdes);
/* Takes the first attribute that we can use, and gives its tag. terms->on is false without one. */
unsigned sdes_read(const struct sdes *sdes, const struct media_line *line,
                   struct srtp_terms *terms);
/* The attribute that was agreed, or without terms one for each suite. */
void sdes_write(const struct sdes *sdes, const struct srtp_terms *terms, struct writer *out);
