/* gsm7.h - the GSM default alphabet with its extension table (TS 23.038 6.2.1).
 * "Septets" are unpacked, one to a byte, and an extension character takes two.
 *
 * Septet 09 is Ç in the standard's table and ç in much equipment. We read it as the case that
 * its neighbours call for. */
#pragma once
#include "gateway/base/writer.h"

enum { GSM7_C_CEDILLA = 0x09, GSM7_ESCAPE = 0x1b };

/* Appends a code point's septets. False, with nothing written, when the alphabet lacks it. */
bool gsm7_from_char(uint32_t character, struct writer *septets);
/* Appends the text's septets. False, with out->len as it was, unless they read back as exactly
 * this text. */
bool gsm7_from_utf8(const char *text, size_t len, struct writer *out);
/* Appends valid UTF-8. The top bit of each byte is ignored. */
void gsm7_to_utf8(const uint8_t *septets, size_t count, struct writer *out);
/* A cell of each table. The extension table gives 0 where it has no character. */
uint32_t gsm7_basic_char(uint8_t septet);
uint32_t gsm7_extension_char(uint8_t septet);

/* The octets that hold so many septets, and the septets that cover so many octets. */
size_t gsm7_packed_len(size_t septets);
size_t gsm7_septets_over(size_t octets);

/* `first` is the position of the first septet in `packed`, which has
 * gsm7_packed_len(first + count) octets. Packing only sets bits, so they must start clear. */
void gsm7_pack(const uint8_t *septets, size_t count, size_t first, uint8_t *packed);
void gsm7_unpack(const uint8_t *packed, size_t first, size_t count, uint8_t *septets);
