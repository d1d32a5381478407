/* body.h - the content of a whole message: its parts in order. Some may be missing, when the
 * sender never sent them. A body owns its parts; a zeroed one is empty. */
#pragma once
#include "gateway/base/writer.h"
#include "gateway/sms/user_data.h"

enum { BODY_PARTS_MAX = 255 };

struct body {
    struct user_data *parts;
    size_t count;
};

struct body_options {
    bool transliterate; /* use the GSM alphabet whatever the text holds */
    uint16_t reference; /* of the concatenation header, if one is needed */
    bool wide_reference;
};

/* Splits UTF-8 text: GSM 7-bit when it fits that alphabet, otherwise UCS-2. Faults name the
 * field "text". */
enum smc_err body_from_text(struct body *out, const char *text, size_t len,
                            const struct body_options *options, struct fault *fault);

/* Splits a payload (see user_data.h) in any DCS, never inside an escape or a surrogate pair.
 * Every part repeats the header's elements. options may be NULL, here and above. */
enum smc_err body_from_payload(struct body *out, uint8_t dcs, const uint8_t *header,
                               size_t header_len, const uint8_t *payload, size_t len,
                               const struct body_options *options, struct fault *fault);
/* The parts that body_from_text would make, or 0 if it would refuse the text. */
size_t body_count_parts(const char *text, size_t len, const struct body_options *options);

/* Adds a copy of the part where its index puts it. False if that index is already there. */
bool body_insert(struct body *body, const struct user_data *part);
/* Adds a copy of the part at the end. */
void body_append(struct body *body, const struct user_data *part);
struct body body_copy(const struct body *body);
void body_free(struct body *body);

/* Appends the joined text as valid UTF-8, which may hold NUL. A missing part shows as "[…]",
 * and 8-bit data that reads as Latin-1 text is shown as such. False, with nothing written,
 * for other 8-bit data. */
bool body_text(const struct body *body, struct writer *out);
/* Whether it is text that may be reworded or read aloud. A few octets of data can be printable by
 * chance, so 8-bit data must also be mostly ASCII, with some Latin-1 to explain its coding. */
bool body_is_writing(const struct body *body);
/* Appends the joined payloads, without headers: octets, or one septet a byte. */
void body_data(const struct body *body, struct writer *out);
bool body_is_complete(const struct body *body);

/* The same text in the GSM alphabet, with the message class and the reference kept. False
 * unless this is complete writing in UCS-2 or Latin-1, with no header but concatenation
 * or tables, in which
 * every character has a faithful stand-in. */
bool body_to_gsm(const struct body *body, struct body *out);
/* Cuts a text again, into at most so many parts of even length. False, with no change, unless that
 * makes more parts, and the text is complete, in one coding, and has no header but concatenation.
 */
bool body_cut(struct body *body, size_t parts, uint8_t reference);
/* Writes a text that uses national language tables again without them: in the default alphabet if
 * it fits, and otherwise in UCS-2. False, with no change, for any other body, and for one whose
 * header has more than tables and concatenation. */
bool body_drop_tables(struct body *body);
