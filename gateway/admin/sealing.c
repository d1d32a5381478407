#include "gateway/admin/sealing.h"

#include <sodium.h>
#include <unistd.h>

#include "gateway/base/file.h"
#include "gateway/base/text.h"
#include "gateway/config/state_files.h"
#include "gateway/store/secret_key.h"
#include "gateway/store/secrets.h"

/* A key that was found elsewhere is copied, since that folder may go. No file is ever replaced. */
static enum smc_err keep_in_dir(struct store *store, const struct config *config, bool *moved,
                                struct fault *fault)
{
    char path[PATH_MAX], text[SECRET_KEY_TEXT_SIZE + 1], fresh[2 * SECRET_KEY_BYTES + 1];
    uint8_t bytes[SECRET_KEY_BYTES];
    const struct secret_key *key = store_secret_key(store);
    if ((key->found && !*key->file) || !TEXT_FORMAT(path, "%s/" STATE_SECRET_KEY_FILE, config->dir))
        return SMC_OK;
    *moved = true;
    if (access(path, F_OK) == 0)
        return key->found ? SMC_OK
                          : fault_set(fault, SMC_ERR_INVALID, NULL,
                                      "%s cannot be read, or is not a key of %d to %d characters",
                                      path, SECRET_KEY_TEXT_MIN, SECRET_KEY_TEXT_SIZE - 1);
    randombytes_buf(bytes, sizeof bytes);
    TEXT_FORMAT(text, "%s\n",
                key->found ? key->text : sodium_bin2hex(fresh, sizeof fresh, bytes, sizeof bytes));
    enum smc_err err = file_write(path, text, 0600, fault);
    store_find_secret_key(store, config);
    return err;
}

static enum smc_err apply(struct store *store, const struct config *config, bool may_make,
                          struct fault *fault)
{
    const struct secret_key *key = store_secret_key(store);
    size_t given_len = strlen(config->database.secret_key);
    bool moved = false;
    if (given_len && (given_len < SECRET_KEY_TEXT_MIN || given_len >= SECRET_KEY_TEXT_SIZE))
        return fault_set(fault, SMC_ERR_INVALID, "database.secret_key",
                         "database.secret_key must have %d to %d characters", SECRET_KEY_TEXT_MIN,
                         SECRET_KEY_TEXT_SIZE - 1);
    store_lock(store, "secret key");
    store_find_secret_key(store, config);
    enum smc_err err = secret_key_check(key, fault);
    if (!err && !store_failed(store) && config->private_database && (may_make || key->in_use))
        err = keep_in_dir(store, config, &moved, fault);
    if (err || !key->found)
        return err;
    if (!key->in_use || moved)
        store_adopt_secret_key(store);
    store_seal_secrets(store);
    return SMC_OK;
}

static struct store *begin(const struct config *config)
{
    struct store *store = store_new();
    store_begin(store, config);
    return store;
}

static enum smc_err end(struct store *store, enum smc_err verdict, struct fault *fault)
{
    enum smc_err stored = verdict ? store_rollback(store, fault) : store_commit(store, fault);
    store_free(store);
    return stored ? stored : verdict;
}

enum smc_err sealing_apply(const struct config *config, bool may_make, struct fault *fault)
{
    struct store *store = begin(config);
    return end(store, apply(store, config, may_make, fault), fault);
}

enum key_place sealing_copy_key(const struct config *config, struct writer *out)
{
    struct store *store = store_new();
    store_peek_secret_key(store, config);
    const struct secret_key *key = store_secret_key(store);
    enum key_place place = !key->in_use  ? KEY_NOT_USED
                           : !key->found ? KEY_MISSING
                           : *key->file  ? KEY_IN_FILE
                                         : KEY_IN_SETTING;
    if (place == KEY_IN_FILE)
        writer_format(out, "%s\n", key->text);
    store_free(store);
    return place;
}

enum smc_err sealing_forget(const struct config *config, size_t *count, struct fault *fault)
{
    struct store *store = begin(config);
    if (secret_key_check(store_secret_key(store), NULL) == SMC_OK)
        return end(
            store,
            fault_set(fault, SMC_ERR_CONFLICT, NULL, "no key is missing, so nothing was forgotten"),
            fault);
    *count = store_forget_secrets(store);
    return end(store, SMC_OK, fault);
}
