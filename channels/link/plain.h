/* plain.h - messages for the protocols that carry plain text in a character set of their own,
 * rather than TPDUs. Character sets have iconv's names. */
#pragma once
#include "channels/link/host.h"
#include "gateway/sms/charset.h"

/* A message's text, cut between characters. A zeroed one is empty. */
struct plain_units {
    struct writer all; /* each unit as a length byte and that many bytes */
    size_t count;
    bool transliterated;
};

/* Replaces what *out held. There is always at least one unit, of at most unit_max bytes. */
enum smc_err plain_split(struct plain_units *out, const struct link_message *message,
                         const char *charset, uint8_t unit_max, struct fault *fault);
struct reader plain_unit(const struct plain_units *units, size_t index);
void plain_units_free(struct plain_units *units);

/* The body of a received text; the caller frees it. */
enum smc_err plain_read_body(const char *charset, struct reader bytes, struct body *out,
                             struct fault *fault);

/* A sender as ASCII, of at most `max` bytes. It never costs the message: a character with no
 * stand-in becomes ?, and a name is cut. A number that is too long is left out, since a part of it
 * could be someone else's. */
void plain_write_sender(const struct address *sender, size_t max, struct writer *out);
/* A recipient, which is refused unless it fits. */
enum smc_err plain_write_recipient(const struct address *address, size_t max, struct writer *out,
                                   struct fault *fault);
enum smc_err plain_read_address(struct reader bytes, struct address *out, struct fault *fault);

enum plain_time { PLAIN_TIME_DIGITS /* MMDDhhmm */, PLAIN_TIME_PUNCTUATED /* yy-mm-dd hh:mm */ };

/* The local time. */
void plain_write_time(struct timestamp stamp, enum plain_time form, struct writer *out);
/* Zero if it cannot be read. No zone is sent, so the offset is 0; with no year, that is 2000. */
struct timestamp plain_read_time(struct reader bytes, enum plain_time form);
