#include "gateway/admin/keys.h"

#include <sodium.h>

#include "gateway/admin/auth.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { LIVE_KEYS_MAX = 500, LISTED_MAX = 1000, LABEL_MAX = 200, KEY_BYTES = 24, PREFIX_LEN = 10 };

/* In the order of enum scope's bits. */
static const char *const scope_names[] = { "send", "read", "manage" };

static unsigned scopes_held(const struct principal *who)
{
    return who->admin ? SCOPE_SEND | SCOPE_READ | SCOPE_MANAGE : who->scopes;
}

static json_t *scopes_json(unsigned scopes)
{
    json_t *list = json_array();
    for (size_t i = 0; i < COUNT_OF(scope_names); i++)
        if (scopes & 1u << i)
            json_array_append_new(list, json_string(scope_names[i]));
    return list;
}

json_t *keys_scopes(const struct principal *who)
{
    return scopes_json(scopes_held(who));
}

json_t *keys_list(struct service *service, int tenant_id)
{
    return store_list_api_keys(service->store, tenant_id, LISTED_MAX);
}

static json_t *issue(struct service *service, int tenant_id, const char *label, unsigned scopes)
{
    uint8_t random[KEY_BYTES];
    char prefix[PREFIX_LEN + 1];
    struct writer token = { 0 };
    randombytes_buf(random, sizeof random);
    writer_text(&token, "smc_");
    writer_hex(&token, random, sizeof random);
    TEXT_COPY(prefix, writer_string(&token));

    json_t *names = scopes_json(scopes);
    struct new_key key = { tenant_id, label, prefix, names, { 0 } };
    auth_hash(writer_string(&token), key.hash);
    json_t *shown = store_add_api_key(service->store, &key);
    json_object_set_new(shown, "api_key", json_string(writer_string(&token)));
    json_decref(names);
    writer_free(&token);
    return shown;
}

enum smc_err keys_create(struct service *service, const struct principal *maker, int tenant_id,
                         struct fields *fields, json_t **out, struct fault *fault)
{
    unsigned scopes = scopes_held(maker);
    const char *label = fields_text(fields, "label", FIELD_OPTIONAL);
    if (label && strlen(label) > LABEL_MAX)
        fields_refuse(fields, "label", "\"label\" is longer than %d bytes", LABEL_MAX);
    fields_choices(fields, "scopes", scope_names, COUNT_OF(scope_names), &scopes);
    enum smc_err err = fields_close(fields);
    if (err)
        return err;
    if (scopes & ~scopes_held(maker))
        return fault_set(fault, SMC_ERR_FORBIDDEN, "scopes",
                         "a key cannot give a scope that it lacks");
    if (store_count_live_keys(service->store, tenant_id) >= LIVE_KEYS_MAX)
        return fault_set(fault, SMC_ERR_CONFLICT, NULL, "there are %d keys: revoke one first",
                         LIVE_KEYS_MAX);
    *out = issue(service, tenant_id, label, scopes);
    return SMC_OK;
}

enum smc_err keys_revoke(struct service *service, int tenant_id, const char *id, json_t **out,
                         struct fault *fault)
{
    int64_t number;
    bool possible = text_to_int(id, 1, INT64_MAX, &number);
    *out = possible ? store_revoke_api_key(service->store, tenant_id, number) : NULL;
    return *out ? SMC_OK : fault_set(fault, SMC_ERR_NOT_FOUND, "id", "there is no such key");
}
