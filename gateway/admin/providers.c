#include "gateway/admin/providers.h"

#include <sodium.h>

#include "gateway/admin/routes.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/providers.h"
#include "gateway/store/providers.h"

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789.-_"

/* A text that a mobile sends through it carries "provider:NAME" as the name of its peer. */
enum { NAME_MAX_LEN = NAME_SIZE - sizeof "provider:", PROVIDERS_MAX = 1000 };
static const char LOCK[] = "providers";

static const char *how_it_comes(const struct operation *op, const struct provider *provider,
                                enum rule poll, bool wanted)
{
    char url[PROVIDER_CALLBACK_SIZE];
    if (provider_is_polled(provider, poll))
        return "polling";
    return wanted && provider_callback_url(provider, op->service->config, url) ? "callback" : NULL;
}

static json_t *provider_json(const struct operation *op, const struct provider *provider)
{
    bool has_receipts = provider_gives_receipts(provider, op->service->config);
    json_t *json = json_pack("{ss}", "name", provider->name);
    json_object_update_new(json, provider_settings(provider));
    json_object_update_new(
        json, json_pack("{ss? ss? sb}", "receipts_by",
                        how_it_comes(op, provider, RULE_RECEIPT_POLL, has_receipts), "texts_by",
                        how_it_comes(op, provider, RULE_TEXT_POLL, provider->receive),
                        "has_signing_secret", *provider->signing_secret != '\0'));
    return json;
}

static json_t *callback_json(const struct operation *op, const struct provider *provider)
{
    char url[PROVIDER_CALLBACK_SIZE];
    provider_callback_url(provider, op->service->config, url);
    return json_pack("{so}", "callback_url", json_optional_text(url));
}

enum smc_err providers_list(struct operation *op)
{
    struct providers all = providers_load(op->service);
    json_t *list = json_array();
    for (size_t i = 0; i < all.count; i++)
        json_array_append_new(list, provider_json(op, &all.items[i]));
    providers_clear(&all);
    return operation_answer_list(op, "providers", list);
}

static enum smc_err with_provider(struct operation *op,
                                  enum smc_err (*work)(struct operation *, struct provider *))
{
    struct provider provider;
    if (!text_equal(op->method, "GET"))
        store_lock(op->store, LOCK);
    if (!provider_find(op->service, op->key, &provider))
        return operation_no_such(op, "name", "provider");
    enum smc_err err = work(op, &provider);
    provider_clear(&provider);
    return err;
}

static enum smc_err show(struct operation *op, struct provider *provider)
{
    return operation_answer(op, provider_json(op, provider));
}

enum smc_err providers_show(struct operation *op)
{
    return with_provider(op, show);
}

static void make_token(struct provider *provider)
{
    uint8_t random[PROVIDER_TOKEN_SIZE / 2];
    randombytes_buf(random, sizeof random);
    sodium_bin2hex(provider->token, sizeof provider->token, random, sizeof random);
}

/* What came before polling began was another program's, or has come by callback. */
static enum smc_err save(struct operation *op, struct provider *provider, bool was_polled)
{
    provider_read(provider, op->service->config, &op->fields);
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    if (!was_polled)
        provider->texts_since_ms = op->service->now_ms;
    store_save_provider(op->store, provider);
    show(op, provider);
    json_object_update_new(op->result, callback_json(op, provider));
    return SMC_OK;
}

static enum smc_err check_new(struct operation *op)
{
    size_t len = strspn(op->key, NAME_CHARACTERS);
    if (op->key[len] || len > NAME_MAX_LEN || *op->key == '.')
        return fault_set(op->fault, SMC_ERR_INVALID, "name",
                         "must be 1 to %d letters, digits, dots, hyphens or underscores",
                         NAME_MAX_LEN);
    struct providers all = providers_load(op->service);
    bool is_full = all.count >= PROVIDERS_MAX;
    providers_clear(&all);
    if (is_full)
        return fault_set(op->fault, SMC_ERR_CONFLICT, "name", "there are %d providers already",
                         PROVIDERS_MAX);
    return SMC_OK;
}

enum smc_err providers_replace(struct operation *op)
{
    struct provider old = { 0 }, provider = provider_new(op->key);
    store_lock(op->store, LOCK);
    op->created = !provider_find(op->service, op->key, &old);
    enum smc_err err = op->created ? check_new(op) : SMC_OK;
    if (op->created)
        make_token(&old);
    TEXT_COPY(provider.token, old.token);
    provider.texts_since_ms = old.texts_since_ms;
    if (!err)
        err = save(op, &provider, provider_is_polled(&old, RULE_TEXT_POLL));
    provider_clear(&old);
    provider_clear(&provider);
    return err;
}

static enum smc_err amend(struct operation *op, struct provider *provider)
{
    return save(op, provider, provider_is_polled(provider, RULE_TEXT_POLL));
}

enum smc_err providers_amend(struct operation *op)
{
    return with_provider(op, amend);
}

static enum smc_err forget(struct operation *op, struct provider *provider)
{
    enum smc_err err = routes_forget_peer(op, PEER_PROVIDER, provider->name);
    if (!err)
        store_delete_provider(op->store, provider->name);
    return err;
}

enum smc_err providers_delete(struct operation *op)
{
    return with_provider(op, forget);
}

static enum smc_err show_callback(struct operation *op, struct provider *provider)
{
    return operation_answer(op, callback_json(op, provider));
}

enum smc_err providers_show_callback(struct operation *op)
{
    return with_provider(op, show_callback);
}

static enum smc_err renew_callback(struct operation *op, struct provider *provider)
{
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    make_token(provider);
    store_save_provider(op->store, provider);
    return show_callback(op, provider);
}

enum smc_err providers_renew_callback(struct operation *op)
{
    return with_provider(op, renew_callback);
}
