/* secret_key.h - finds the key that seals the secrets which we must be able to read back.
 *
 * It comes from database.secret_key, from secret.key in --dir, or from the file that the database
 * names. The database also has its fingerprint, so a wrong key is never used. */
#pragma once
#include <limits.h>

#include "gateway/config/config.h"
#include "gateway/store/failure.h"

enum { SECRET_KEY_BYTES = 32, SECRET_KEY_TEXT_MIN = 32, SECRET_KEY_TEXT_SIZE = 256 };

struct secret_key {
    bool in_use; /* the database's secrets are sealed */
    bool found;  /* the right key; or, while none is in use, one that could be */
    char text[SECRET_KEY_TEXT_SIZE];
    char file[PATH_MAX]; /* that it came from; "" for the setting */
    uint8_t bytes[SECRET_KEY_BYTES];
};

/* Valid during a transaction. */
const struct secret_key *store_secret_key(const struct store *store);
/* SMC_ERR_NOT_FOUND, saying what to do, when the key in use has not been found. */
enum smc_err secret_key_check(const struct secret_key *key, struct fault *fault);

/* Looks for the key again. A store does so by itself as it connects, and when the directory
 * changes. */
void store_find_secret_key(struct store *store, const struct config *config);
/* The same outside a transaction, whatever the schema's version. */
void store_peek_secret_key(struct store *store, const struct config *config);
/* Records that the key that was found is in use, and where it is. */
void store_adopt_secret_key(struct store *store);
void store_forget_secret_key(struct store *store);
