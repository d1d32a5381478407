#include "gateway/store/secret_key.h"

#include <sodium.h>

#include "gateway/base/file.h"
#include "gateway/base/text.h"
#include "gateway/config/state_files.h"
#include "gateway/store/connection.h"
#include "gateway/store/sql.h"

enum { FINGERPRINT_BYTES = 16 };

static void fingerprint_of(const struct secret_key *key, uint8_t out[FINGERPRINT_BYTES])
{
    crypto_generichash(out, FINGERPRINT_BYTES, NULL, 0, key->bytes, sizeof key->bytes);
}

/* `wanted` is the fingerprint of the key in use. */
static void try_text(struct secret_key *key, const char *text, struct reader wanted)
{
    uint8_t fingerprint[FINGERPRINT_BYTES];
    if (strlen(text) < SECRET_KEY_TEXT_MIN || !TEXT_COPY(key->text, text))
        return;
    crypto_generichash(key->bytes, sizeof key->bytes, (const uint8_t *)text, strlen(text), NULL, 0);
    fingerprint_of(key, fingerprint);
    key->found = !key->in_use || (wanted.left == sizeof fingerprint &&
                                  memcmp(wanted.next, fingerprint, wanted.left) == 0);
}

static void try_file(struct secret_key *key, const char *path, struct reader wanted)
{
    struct writer text = { 0 };
    if (file_read_text(path, SECRET_KEY_TEXT_SIZE, &text, NULL) == SMC_OK &&
        TEXT_COPY(key->file, path))
        try_text(key, text_trim(writer_string(&text)), wanted);
    writer_free(&text);
}

void store_find_secret_key(struct store *store, const struct config *config)
{
    char own_file[PATH_MAX];
    struct sql_rows row = sql_run(store, "SELECT * FROM secret_key");
    struct secret_key *key = store->secret_key;
    *key = (struct secret_key){ .in_use = sql_next(&row) };
    struct reader wanted = key->in_use ? sql_bytes(&row, "fingerprint") : (struct reader){ 0 };
    try_text(key, config->database.secret_key, wanted);
    if (!key->found && *config->dir &&
        TEXT_FORMAT(own_file, "%s/" STATE_SECRET_KEY_FILE, config->dir))
        try_file(key, own_file, wanted);
    if (!key->found && key->in_use && *sql_text(&row, "file"))
        try_file(key, sql_text(&row, "file"), wanted);
}

void store_peek_secret_key(struct store *store, const struct config *config)
{
    connection_open(store, config);
    if (sql_count(sql_run(store, "SELECT 1 WHERE to_regclass('secret_key') IS NOT NULL")))
        store_find_secret_key(store, config);
}

const struct secret_key *store_secret_key(const struct store *store)
{
    return store->secret_key;
}

enum smc_err secret_key_check(const struct secret_key *key, struct fault *fault)
{
    if (!key->in_use || key->found)
        return SMC_OK;
    return fault_set(
        fault, SMC_ERR_NOT_FOUND, "database.secret_key",
        "the database's secrets are encrypted, and their key is %s. Copy " STATE_SECRET_KEY_FILE
        " from the first node's folder, or the backup's .key file, to " STATE_SECRET_KEY_FILE
        " in --dir, or set database.secret_key. If it is lost, see `smcgw migrate --help`",
        *key->text ? "not the one that was given" : "missing");
}

void store_adopt_secret_key(struct store *store)
{
    uint8_t fingerprint[FINGERPRINT_BYTES];
    struct secret_key *key = store->secret_key;
    fingerprint_of(key, fingerprint);
    char file[PATH_MAX];
    TEXT_COPY(file, key->file);
    text_mend_utf8(file);
    sql_run(
        store,
        "INSERT INTO secret_key VALUES ($1, $2) ON CONFLICT (fingerprint) DO UPDATE SET file = $2",
        SQL_BYTES(fingerprint, sizeof fingerprint), SQL_TEXT(file));
    key->in_use = true;
}

void store_forget_secret_key(struct store *store)
{
    sql_run(store, "DELETE FROM secret_key");
}
