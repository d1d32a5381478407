/* secrets.h - seals and opens the secrets that we must be able to read back, with libsodium's
 * secretbox. While no key is in use they are stored as they are. Without the key that is in use,
 * sealing and opening fail the transaction, so nothing is ever overwritten or misread. */
#pragma once
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"
#include "gateway/store/store.h"

/* What to store, for the caller to free. For a text it is a text; an empty one stays empty. */
struct writer secret_seal(struct store *store, const void *bytes, size_t len);
/* Gives the length, which is 0 on a failure or if it does not fit. The rows stay valid. */
size_t secret_open(struct store *store, struct reader stored, void *out, size_t size);
void secret_open_text(struct store *store, struct reader stored, char *out, size_t size);

/* Seals those that were stored before the key was in use. */
void store_seal_secrets(struct store *store);
/* For a key that is lost: removes or renews every sealed secret. Returns how many there were. */
size_t store_forget_secrets(struct store *store);
