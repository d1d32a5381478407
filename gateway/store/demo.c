#include "gateway/store/demo.h"

#include "gateway/base/asset.h"
#include "gateway/store/directory.h"
#include "gateway/store/menus.h"
#include "gateway/store/sql.h"

enum { DEMO_SERVICE_CODE = 100 };

extern const struct asset gateway_store_assets[];

static void seed_menu(struct store *store, int tenant_id)
{
    json_t *menu = json_loads(asset_find(gateway_store_assets, "demo-menu.json")->bytes, 0, NULL);
    struct menu_entry entry = { DEMO_SERVICE_CODE,
                                json_string_value(json_object_get(menu, "title")), true };
    store_save_menu(store, tenant_id, &entry, menu);
    json_decref(menu);
}

int store_seed_demo(struct store *store)
{
    struct sql_rows row = sql_run(store, "SELECT id FROM tenant WHERE name = 'demo'");
    if (sql_next(&row))
        return (int)sql_int(&row, "id");

    row = sql_run(store, "INSERT INTO tenant (name, default_sender, senders)"
                         " VALUES ('demo', '3600', '[\"*\"]') RETURNING id");
    int tenant_id = sql_next(&row) ? (int)sql_int(&row, "id") : 0;
    sql_run(store,
            "INSERT INTO route (prefix, exact, kind, tenant_id, target) VALUES"
            " ('3600', true, 'inbox', $1, $2), ('+3363998', false, 'smpp', NULL, $2),"
            " ('+335364900', false, 'modem', NULL, 'virtual')"
            " ON CONFLICT DO NOTHING",
            SQL_INT4(tenant_id), SQL_TEXT(DEMO_SMPP_ACCOUNT));
    sql_run(store,
            "INSERT INTO subscriber (number, tenant_id, protocol, alphabet)"
            " SELECT '+33' || (199000000 + n), $1, protocol, alphabet FROM (VALUES"
            "  (0, 4899, 'p1', 'ucs2'), (4900, 4999, 'p1', 'gsm'),"
            "  (5000, 5099, 'ydt-fsk', 'ucs2'), (5100, 5199, 'ydt-dtmf', 'ucs2'),"
            "  (5200, 5299, 'p2', 'ucs2')) range (first, last, protocol, alphabet),"
            " generate_series(first, last) n ON CONFLICT DO NOTHING",
            SQL_INT4(TENANT_OPERATOR));
    seed_menu(store, tenant_id);
    return tenant_id;
}
