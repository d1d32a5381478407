/* text.h - small operations on C strings. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Copies what fits, never half a UTF-8 character. False when something was cut. */
bool text_copy(char *out, size_t size, const char *text);
#define TEXT_COPY(array, text) text_copy(array, sizeof(array), text)

/* snprintf with text_copy's rules. */
bool text_format(char *out, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define TEXT_FORMAT(array, ...) text_format(array, sizeof(array), __VA_ARGS__)

bool text_equal(const char *a, const char *b);
bool text_starts_with(const char *text, const char *prefix);

/* Cuts white space, no-break spaces included, off both ends, and returns the new start. */
char *text_trim(char *text);

/* The whole string as a decimal integer within the bounds. */
bool text_to_int(const char *text, int64_t min, int64_t max, int64_t *out);

/* The position of text among the names, or -1. NULL entries are passed over. */
int text_index(const char *const *names, size_t count, const char *text);

/* The length of the longest prefix that is valid UTF-8. */
size_t text_valid_utf8_len(const char *bytes, size_t len);
/* Overwrites each byte that is not valid UTF-8 with '?'. For diagnostics, never for messages. */
void text_mend_utf8(char *text);
