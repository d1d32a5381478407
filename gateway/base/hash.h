/* hash.h - the hashes of digest authentication, which OpenSSL computes. */
#pragma once
#include "gateway/base/reader.h"

enum { HASH_TEXT_SIZE = 65 }; /* the longest in hexadecimal, and a NUL */

/* Of the parts with colons between them, in hexadecimal. algorithm is OpenSSL's name for it.
 * Where OpenSSL forbids that, the result is random, so that it matches nothing. */
void hash_joined(const char *algorithm, const struct reader *parts, size_t count,
                 char out[HASH_TEXT_SIZE]);
/* H(user:realm:password), which a server may keep in place of the password. */
void hash_password(const char *algorithm, const char *user, struct reader realm,
                   const char *password, char out[HASH_TEXT_SIZE]);
