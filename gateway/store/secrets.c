#include "gateway/store/secrets.h"

#include <sodium.h>
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/secret_key.h"
#include "gateway/store/sql.h"

/* A sealed secret is this mark, then the nonce and the box in Base64. */
#define MARK "$secretbox$"
#define BASE64 sodium_base64_VARIANT_ORIGINAL

enum {
    MARK_LEN = sizeof MARK - 1,
    OVERHEAD = crypto_secretbox_NONCEBYTES + crypto_secretbox_MACBYTES
};

#define IS_SEALED(column) "position('" MARK "' IN " column ") = 1"
/* `lost` starts the statement that makes a row usable again when its key is gone. */
#define COLUMN(table, column, type, condition, lost)                                               \
    {                                                                                              \
        "SELECT ctid::text AS place, " column " AS secret FROM " table " WHERE " condition         \
        " AND NOT " IS_SEALED(column) " FOR UPDATE",                                               \
            "UPDATE " table " SET " column " = ($1 ->> ctid::text)::" type                         \
            " WHERE $1 ? ctid::text",                                                              \
            lost " WHERE " IS_SEALED(column)                                                       \
    }

static const struct {
    const char *list_plain, *replace, *forget;
} columns[] = {
    COLUMN("smpp_peer", "secret", "text", "is_link", "UPDATE smpp_peer SET secret = NULL"),
    COLUMN("provider", "password", "text", "true", "UPDATE provider SET password = NULL"),
    COLUMN("provider", "signing_secret", "text", "true",
           "UPDATE provider SET signing_secret = NULL"),
    COLUMN("provider", "token", "text", "true",
           "UPDATE provider SET token = translate(gen_random_uuid()::text, '-', '')"),
    COLUMN("sip_login", "secret", "text", "true", "DELETE FROM sip_login"),
    COLUMN("api_key", "auth_token", "text", "true",
           "UPDATE api_key SET auth_token = md5(random_secret())"),
    COLUMN("tenant", "webhook_secret", "bytea", "true",
           "UPDATE tenant SET webhook_secret = DEFAULT"),
    COLUMN("tenant", "old_webhook_secret", "bytea", "true",
           "UPDATE tenant SET old_webhook_secret = NULL"),
};

/* NULL, and the transaction has failed, when the key is in use and we do not have it. */
static const struct secret_key *needed_key(struct store *store)
{
    struct fault fault;
    const struct secret_key *key = store_secret_key(store);
    if (secret_key_check(key, &fault) == SMC_OK)
        return key;
    fault.code = SMC_ERR_UNAVAILABLE;
    store_refuse(store, &fault);
    return NULL;
}

struct writer secret_seal(struct store *store, const void *bytes, size_t len)
{
    struct writer out = { 0 };
    const struct secret_key *key = needed_key(store);
    if (!key || !key->in_use || len == 0) {
        writer_bytes(&out, bytes, len);
        return out;
    }
    size_t text_size = sodium_base64_ENCODED_LEN(OVERHEAD + len, BASE64);
    uint8_t *box = memory_zeroed(OVERHEAD + len, 1);
    char *text = memory_zeroed(text_size, 1);
    randombytes_buf(box, crypto_secretbox_NONCEBYTES);
    crypto_secretbox_easy(box + crypto_secretbox_NONCEBYTES, bytes, len, box, key->bytes);
    writer_format(&out, MARK "%s", sodium_bin2base64(text, text_size, box, OVERHEAD + len, BASE64));
    free(text);
    free(box);
    return out;
}

size_t secret_open(struct store *store, struct reader stored, void *out, size_t size)
{
    size_t len = stored.left;
    if (len < MARK_LEN || memcmp(stored.next, MARK, MARK_LEN) != 0)
        return len <= size && reader_bytes(&stored, out, len) ? len : 0;
    const struct secret_key *key = needed_key(store);
    uint8_t *box = memory_zeroed(stored.left, 1);
    bool opened =
        key &&
        sodium_base642bin(box, stored.left, (const char *)stored.next + MARK_LEN,
                          stored.left - MARK_LEN, NULL, &len, NULL, BASE64) == 0 &&
        len >= OVERHEAD && len - OVERHEAD <= size &&
        crypto_secretbox_open_easy(out, box + crypto_secretbox_NONCEBYTES,
                                   len - crypto_secretbox_NONCEBYTES, box, key->bytes) == 0;
    free(box);
    if (!opened)
        store_refuse(store,
                     &(struct fault){
                         .code = SMC_ERR_UNAVAILABLE,
                         .field = "database.secret_key",
                         .detail = "a stored secret is damaged, or was sealed with another key" });
    return opened ? len - OVERHEAD : 0;
}

void secret_open_text(struct store *store, struct reader stored, char *out, size_t size)
{
    out[secret_open(store, stored, out, size - 1)] = '\0';
}

void store_seal_secrets(struct store *store)
{
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        json_t *sealed = json_object();
        struct sql_rows rows =
            sql_run_values(store, columns[i].list_plain, (struct sql_value[]){ { 0 } });
        while (sql_next(&rows)) {
            struct reader plain = sql_bytes(&rows, "secret");
            struct writer text = secret_seal(store, plain.next, plain.left);
            json_object_set_new(sealed, sql_text(&rows, "place"),
                                json_string(writer_string(&text)));
            writer_free(&text);
        }
        if (json_object_size(sealed))
            sql_run_values(store, columns[i].replace,
                           (struct sql_value[]){ SQL_JSON(sealed), { 0 } });
        json_decref(sealed);
    }
}

size_t store_forget_secrets(struct store *store)
{
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        count += sql_count(sql_run_values(store, columns[i].forget, (struct sql_value[]){ { 0 } }));
    store_forget_secret_key(store);
    return count;
}
