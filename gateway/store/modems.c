#include "gateway/store/modems.h"

#include <sodium.h>

#include "gateway/store/sql.h"

int store_raise_modem_parts(struct store *store, const char *name, int64_t day, int parts)
{
    struct sql_rows row = sql_run(store, "SELECT parts FROM modem WHERE name = $1 AND day = $2",
                                  SQL_TEXT(name), SQL_INT4(day));
    int stored = sql_next(&row) ? (int)sql_int(&row, "parts") : 0;
    if (stored >= parts)
        return stored;
    sql_send(store,
             "INSERT INTO modem (name, day, parts) VALUES ($1, $2, $3)"
             " ON CONFLICT (name) DO UPDATE SET day = $2, parts = $3",
             SQL_TEXT(name), SQL_INT4(day), SQL_INT4(parts));
    return parts;
}

bool store_replace_tried_pin(struct store *store, const char *name, const char *pin)
{
    uint8_t digest[crypto_hash_sha256_BYTES];
    if (!*pin)
        return sql_count(sql_run(store,
                                 "UPDATE modem SET tried_pin = NULL"
                                 " WHERE name = $1 AND tried_pin IS NOT NULL",
                                 SQL_TEXT(name))) > 0;
    crypto_hash_sha256(digest, (const uint8_t *)pin, strlen(pin));
    return sql_count(sql_run(store,
                             "INSERT INTO modem (name, tried_pin) VALUES ($1, $2)"
                             " ON CONFLICT (name) DO UPDATE SET tried_pin = $2"
                             " WHERE modem.tried_pin IS DISTINCT FROM $2",
                             SQL_TEXT(name), SQL_BYTES(digest, sizeof digest))) > 0;
}
