#include "gateway/store/providers.h"

#include "gateway/base/memory.h"
#include "gateway/store/secrets.h"
#include "gateway/store/sql.h"

#define OPEN(member)                                                                               \
    secret_open_text(store, sql_bytes(&rows, #member), provider->member, sizeof provider->member)
#define SEAL(member) secret_seal(store, provider->member, strlen(provider->member))

struct provider *store_list_providers(struct store *store, const struct config *config,
                                      const char *name, size_t *count)
{
    struct sql_rows rows =
        name ? sql_run(store, "SELECT * FROM provider WHERE name = $1", SQL_TEXT(name))
             : sql_run(store, "SELECT * FROM provider ORDER BY name");
    struct provider *all = memory_zeroed(sql_count(rows), sizeof *all);
    for (*count = 0; sql_next(&rows);) {
        struct provider *provider = &all[*count];
        struct fields fields;
        struct fault ignored;
        json_t *settings = sql_json(&rows, "settings");
        *provider = provider_new(sql_text(&rows, "name"));
        OPEN(token);
        OPEN(password);
        OPEN(signing_secret);
        provider->texts_since_ms = sql_time(&rows, "texts_since");
        fields_open(&fields, settings, false, &ignored);
        provider_read(provider, config, &fields);
        json_decref(settings);
        if (provider->dialect)
            ++*count;
        else
            provider_clear(provider);
    }
    return all;
}

void store_save_provider(struct store *store, const struct provider *provider)
{
    json_t *settings = provider_settings(provider);
    struct writer token = SEAL(token), password = SEAL(password), secret = SEAL(signing_secret);
    sql_run(store,
            "INSERT INTO provider VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (name) DO UPDATE"
            " SET settings = $2, token = $3, password = $4, signing_secret = $5, texts_since = $6",
            SQL_TEXT(provider->name), SQL_JSON(settings), SQL_TEXT(writer_string(&token)),
            SQL_TEXT(writer_string(&password)), SQL_TEXT(writer_string(&secret)),
            SQL_TIME(provider->texts_since_ms));
    writer_free(&token);
    writer_free(&password);
    writer_free(&secret);
    json_decref(settings);
}

void store_delete_provider(struct store *store, const char *name)
{
    sql_run(store, "DELETE FROM provider WHERE name = $1", SQL_TEXT(name));
}

void store_advance_texts_since(struct store *store, const char *name, int64_t since_ms)
{
    sql_send(store, "UPDATE provider SET texts_since = $2 WHERE name = $1 AND texts_since < $2",
             SQL_TEXT(name), SQL_TIME(since_ms));
}
