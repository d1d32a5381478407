#include "gateway/admin/menus.h"

#include <inttypes.h>

#include "gateway/base/text.h"
#include "gateway/service/subscriber/on_demand.h"
#include "gateway/store/menus.h"

enum { FIRST_CODE = 2, TENANT_MENUS_MAX = 100 }; /* 0 and 1 are the standard's (table 29) */

static enum smc_err read_code(struct operation *op, uint32_t *out)
{
    int64_t code;
    if (!text_to_int(op->key, FIRST_CODE, UINT32_MAX, &code))
        return fault_set(op->fault, SMC_ERR_INVALID, "code",
                         "a service code is from %d to %" PRIu32, FIRST_CODE, UINT32_MAX);
    *out = (uint32_t)code;
    return SMC_OK;
}

enum smc_err menus_list(struct operation *op)
{
    json_t *list = json_array();
    struct sql_rows rows = store_list_menus(op->store, op->tenant->id);
    for (struct menu_entry menu; store_next_menu(&rows, &menu);)
        json_array_append_new(list, json_pack("{sI ss sb}", "code", (json_int_t)menu.code, "title",
                                              menu.title, "listed", menu.listed));
    return operation_answer_list(op, "menus", list);
}

enum smc_err menus_show(struct operation *op)
{
    uint32_t code;
    int owner = 0;
    enum smc_err err = read_code(op, &code);
    if (err)
        return err;
    json_t *definition = store_find_menu(op->store, code, &owner);
    if (owner != op->tenant->id) {
        json_decref(definition);
        return operation_no_such(op, "code", "menu");
    }
    json_object_set_new(definition, "code", json_integer(code));
    return operation_answer(op, definition);
}

static enum smc_err save(struct operation *op, uint32_t code, const struct menu *menu)
{
    struct number inbox;
    char lock[NAME_SIZE];
    int tenant_id = op->tenant->id;
    enum smc_err err =
        on_demand_find_inbox(op->service, tenant_id, menu->number, &inbox, op->fault);
    if (err)
        return err;
    TEXT_FORMAT(lock, "menus:%d", tenant_id);
    store_lock(op->store, lock);
    if (store_count_other_menus(op->store, code, tenant_id) >= TENANT_MENUS_MAX)
        return fault_set(op->fault, SMC_ERR_TOO_LONG, "code", "a tenant has at most %d menus",
                         TENANT_MENUS_MAX);
    struct menu_entry entry = { code, menu->title, menu->listed };
    if (!store_save_menu(op->store, tenant_id, &entry, menu->definition))
        return fault_set(op->fault, SMC_ERR_CONFLICT, "code", "this service code is taken");
    return SMC_OK;
}

enum smc_err menus_put(struct operation *op)
{
    struct menu *menu = NULL;
    uint32_t code;
    enum smc_err err = read_code(op, &code);
    if (err)
        return err;
    /* The body may repeat the code, so that a menu which was read can be sent back as it is. */
    int64_t repeated = code;
    if (fields_int(&op->fields, "code", 0, UINT32_MAX, &repeated) && repeated != code)
        fields_refuse(&op->fields, "code", "\"code\" differs from the one in the path");
    if (op->fields.textual)
        fields_refuse(&op->fields, NULL, "a menu is sent as JSON");
    err = menu_read(&op->fields, op->service->config->ydt.charset, &menu);
    if (!err)
        err = save(op, code, menu);
    menu_free(menu);
    return err ? err : menus_show(op);
}

enum smc_err menus_delete(struct operation *op)
{
    uint32_t code;
    enum smc_err err = read_code(op, &code);
    if (!err && !store_delete_menu(op->store, code, op->tenant->id))
        return operation_no_such(op, "code", "menu");
    return err;
}
