/* charset.h - text in a telephone's own character set, by iconv's name for it. */
#pragma once
#include "gateway/base/fault.h"
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"

/* Appends the text. A character that the set lacks gets a faithful stand-in, or is refused. */
enum smc_err charset_encode(const char *charset, const char *text, struct writer *out,
                            struct fault *fault);
/* The same, with a length byte before each character's bytes. */
enum smc_err charset_encode_each(const char *charset, const char *text, size_t len,
                                 struct writer *out, bool *transliterated, struct fault *fault);
/* How many bytes charset_encode would append. */
enum smc_err charset_measure(const char *charset, const char *text, size_t *len,
                             struct fault *fault);
/* Appends the bytes as UTF-8. */
enum smc_err charset_decode(const char *charset, struct reader bytes, struct writer *out,
                            struct fault *fault);
