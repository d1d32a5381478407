/* unicode.h - UTF-8 to and from the other encodings that messages use. */
#pragma once
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"

/* One code point of UTF-8. False at the end and at an invalid byte. */
bool unicode_read(struct reader *utf8, uint32_t *character);
void unicode_write(struct writer *utf8, uint32_t character);

/* Appends valid UTF-8 text with its combining accents composed (NFC). */
void unicode_compose(const char *text, size_t len, struct writer *out);
/* The same with ASCII for its full-width forms and the ideographic space, which Chinese keyboards
 * type. */
void unicode_narrow(struct reader text, struct writer *out);
uint32_t unicode_narrow_char(uint32_t character);

/* What GSM calls UCS-2 is read and written as big-endian UTF-16. The text is valid UTF-8. */
void ucs2_from_utf8(const char *text, size_t len, struct writer *out);
/* Half a surrogate pair, or half a code unit, becomes U+FFFD. */
void ucs2_to_utf8(const uint8_t *bytes, size_t len, struct writer *out);
/* True if the code unit at `unit` is the first half of a surrogate pair. */
bool ucs2_starts_pair(const uint8_t *unit);

void latin1_to_utf8(const uint8_t *bytes, size_t len, struct writer *out);
/* True when there is no control character but tab and the line ends. */
bool latin1_is_text(const uint8_t *bytes, size_t len);
