#include "gateway/admin/audit.h"

#include "gateway/admin/page.h"
#include "gateway/base/json_value.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/audit.h"

#define WITHHELD "(not recorded)"

/* Of any other field that holds text, only the name is kept: it might be a secret. */
static const char *const harmless[] = {
    "name",        "tenant",        "label",       "scopes",       "default_sender",
    "senders",     "events",        "kind",        "destinations", "target",
    "second_kind", "second_target", "protocol",    "alphabet",     "timezone",
    "language",    "advertising",   "system_id",   "via",          "peer",
    "state",       "cause",         "id",          "host",         "role",
    "mode",        "opt_out",       "quiet_hours", "amount",       "low_credit",
    "prices",      "dialect",       "expires_at",  "status",
};

enum { ROWS_NOTED_MAX = 1000 };

static json_t *recordable(const char *name, const json_t *value)
{
    if (!value)
        return json_null();
    bool is_plain = json_is_boolean(value) || json_is_number(value) || json_is_null(value);
    bool keep = is_plain || text_index(harmless, COUNT_OF(harmless), name) >= 0;
    return keep ? json_deep_copy(value) : json_string(WITHHELD);
}

static bool is_empty(const json_t *value)
{
    return !value || json_is_null(value) || (json_is_array(value) && !json_array_size(value));
}

/* {member: {"from", "to"}}. A record that is NULL has no members. */
static json_t *differences(const json_t *before, const json_t *after)
{
    const char *name;
    json_t *value, *found = json_object();
    json_object_foreach((json_t *)(before ? before : after), name, value)
    {
        const json_t *from = json_object_get(before, name), *to = json_object_get(after, name);
        bool is_key = text_equal(name, "number") || text_equal(name, "pattern");
        if (is_key || (after && !to) || json_equal(from, to) || (is_empty(from) && is_empty(to)))
            continue;
        json_object_set_new(
            found, name,
            json_pack("{so so}", "from", recordable(name, from), "to", recordable(name, to)));
    }
    return found;
}

void audit_note_record(struct operation *op, const json_t *before, const json_t *after)
{
    if (!op->changes)
        op->changes = differences(before, after);
}

bool audit_has_room(const struct operation *op)
{
    return json_object_size(op->changes) < ROWS_NOTED_MAX;
}

void audit_note_row(struct operation *op, const char *number, const json_t *before,
                    const json_t *after)
{
    if (!op->changes)
        op->changes = json_object();
    if (audit_has_room(op))
        json_object_set_new(op->changes, number, differences(before, after));
}

static json_t *describe_fields(const struct operation *op)
{
    const char *name;
    json_t *value, *kept = json_object();
    json_object_foreach(op->fields.object, name, value)
    {
        json_object_set_new(kept, name, recordable(name, value));
    }
    json_object_update(kept, op->summary);
    if (text_equal(op->method, "POST") && json_object_get(op->result, "id"))
        json_object_set(kept, "id", json_object_get(op->result, "id"));
    return kept;
}

/* Numbers take their stored form, so that they can be searched for and erased. */
static void write_path(const struct operation *op, struct writer *out)
{
    const struct config_dialplan *plan = &op->service->config->dialplan;
    for (const char *at = op->pattern; *at; at++) {
        if (*at != '{') {
            writer_u8(out, (uint8_t)*at);
            continue;
        }
        struct number number;
        const char *value = strchr(at + 1, '{') ? op->tenant_name : op->key;
        bool is_number = (text_starts_with(at, "{number}") || text_starts_with(at, "{pattern}")) &&
                         dialplan_parse(plan, value, NULL, &number, NULL) == SMC_OK;
        writer_text(out, is_number ? number.text : value);
        at += strcspn(at, "}");
    }
}

static const char *tenant_concerned(const struct operation *op)
{
    if (op->tenant)
        return op->tenant->name;
    bool is_tenant = text_equal(op->pattern, "/admin/v1/tenants");
    const json_t *name = json_object_get(op->result, is_tenant ? "name" : "tenant");
    if (!json_is_string(name)) /* whose it was */
        name = json_object_get(json_object_get(op->changes, "tenant"), "from");
    return json_string_value(name);
}

void audit_record(struct operation *op)
{
    struct writer path = { 0 };
    write_path(op, &path);
    struct audit_entry entry = { .key_id = op->who.key_id,
                                 .admin = op->who.admin,
                                 .tenant = tenant_concerned(op),
                                 .address = op->address,
                                 .method = op->method,
                                 .path = writer_string(&path),
                                 .fields = describe_fields(op),
                                 .changes = op->changes };
    store_add_audit(op->store, &entry);
    json_decref(entry.fields);
    writer_free(&path);
}

/* Takes the entry's fields and changes. */
static json_t *entry_json(const struct audit_entry *entry)
{
    return json_pack("{sI so sI ss sb so ss ss ss so so?}", "id", (json_int_t)entry->id, "at",
                     json_time(entry->at_ms), "key_id", (json_int_t)entry->key_id, "key_label",
                     entry->key_label, "admin", entry->admin, "tenant",
                     json_optional_text(entry->tenant), "address", entry->address, "method",
                     entry->method, "path", entry->path, "fields", entry->fields, "changes",
                     entry->changes);
}

enum smc_err audit_list(struct operation *op)
{
    struct page page;
    const char *tenant = fields_text(&op->fields, "tenant", FIELD_OPTIONAL);
    enum smc_err err = page_open(&page, op, PAGE_BY_ID);
    if (err)
        return err;
    struct sql_rows rows = store_list_audit(op->store, tenant, page.before_id, page.fetch);
    for (struct audit_entry entry; store_next_audit(&rows, &entry);)
        page_add_by_id(&page, entry_json(&entry), entry.id);
    return page_answer(&page, op, "entries");
}
