#include "gateway/store/smpp_peers.h"

#include "gateway/base/text.h"
#include "gateway/store/secrets.h"
#include "gateway/store/sql.h"

static bool read_peers(struct store *store, struct sql_rows rows, smpp_peer_fn *each, void *arg)
{
    while (sql_next(&rows)) {
        struct smpp_identity who = { .is_link = sql_bool(&rows, "is_link"),
                                     .tenant_id = (int)sql_int(&rows, "tenant_id") };
        TEXT_COPY(who.name, sql_text(&rows, "name"));
        TEXT_COPY(who.system_id, sql_text(&rows, "system_id"));
        secret_open_text(store, sql_bytes(&rows, "secret"), who.secret, sizeof who.secret);
        json_t *options = sql_json(&rows, "options");
        each(&who, options, arg);
        json_decref(options);
    }
    return sql_count(rows) > 0;
}

void store_each_smpp_peer(struct store *store, smpp_peer_fn *each, void *arg)
{
    read_peers(store, sql_run(store, "SELECT * FROM smpp_peer ORDER BY name"), each, arg);
}

bool store_find_smpp_peer(struct store *store, const char *name, smpp_peer_fn *found, void *arg)
{
    return read_peers(store,
                      sql_run(store, "SELECT * FROM smpp_peer WHERE name = $1", SQL_TEXT(name)),
                      found, arg);
}

bool store_find_smpp_account(struct store *store, const char *system_id, smpp_peer_fn *found,
                             void *arg)
{
    return read_peers(store,
                      sql_run(store, "SELECT * FROM smpp_peer WHERE system_id = $1 AND NOT is_link",
                              SQL_TEXT(system_id)),
                      found, arg);
}

void store_save_smpp_peer(struct store *store, const struct smpp_identity *who,
                          const json_t *options)
{
    struct writer sealed =
        who->is_link ? secret_seal(store, who->secret, strlen(who->secret)) : (struct writer){ 0 };
    sql_run(store,
            "INSERT INTO smpp_peer (name, is_link, tenant_id, system_id, secret, options)"
            " VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (name) DO UPDATE"
            " SET tenant_id = $3, system_id = $4, secret = $5, options = $6",
            SQL_TEXT(who->name), SQL_BOOL(who->is_link), SQL_INT4(who->tenant_id),
            SQL_TEXT(who->system_id), SQL_TEXT(who->is_link ? writer_string(&sealed) : who->secret),
            SQL_JSON(options));
    writer_free(&sealed);
}

void store_delete_smpp_peer(struct store *store, const char *name)
{
    sql_run(store, "DELETE FROM smpp_peer WHERE name = $1", SQL_TEXT(name));
}

json_t *store_list_smpp_binds(struct store *store)
{
    return sql_rows_array(
        sql_run(store, "SELECT name AS peer, mode, up AS takes_messages, address, node, bound_at"
                       " FROM outlet, jsonb_to_record(coalesce(details, '{}'))"
                       "  bind (mode text, address text, bound_at text)"
                       " WHERE kind = 'smpp' AND mode IS NOT NULL ORDER BY peer, bound_at"));
}
