#include "gateway/cli/credentials.h"

#include <jansson.h>
#include <sodium.h>
#include <stdlib.h>

#include "gateway/admin/installation.h"
#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/config/state_files.h"

enum { FILE_MAX_LEN = 65536 };

static const struct secret {
    const char *key, *prefix;
    size_t random_len;
    bool demo_only;
} secrets[] = {
    { "admin_token", "sma_", 40, false },
    { "api_key", "smk_", 40, true },
    /* SMPP 3.4, 4.1.1 allows 15 and 8 characters. */
    { "smpp_system_id", "demo", 8, true },
    { "smpp_password", "", 8, true },
};

static json_t *generate(const struct secret *secret)
{
    static const char alphabet[] = "ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz23456789";
    struct writer text = { 0 };
    writer_text(&text, secret->prefix);
    for (size_t i = 0; i < secret->random_len; i++)
        writer_u8(&text, (uint8_t)alphabet[randombytes_uniform(sizeof alphabet - 1)]);
    json_t *value = json_string(writer_string(&text));
    writer_free(&text);
    return memory_checked(value);
}

/* The parser's own message is not passed on: it quotes the file. */
static enum smc_err read_file(const char *path, json_t **out, struct fault *fault)
{
    struct writer text = { 0 };
    enum smc_err err = file_read_text(path, FILE_MAX_LEN, &text, fault);
    *out = err ? json_object() : json_loads(writer_string(&text), JSON_REJECT_DUPLICATES, NULL);
    writer_free(&text);
    if (!json_is_object(*out))
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "%s is not a JSON object; mend it, or delete it to get new credentials",
                         path);
    return err == SMC_ERR_NOT_FOUND ? SMC_OK : err;
}

static enum smc_err write_file(const char *path, const json_t *all, struct fault *fault)
{
    char *json = memory_checked(json_dumps(all, JSON_INDENT(2)));
    char *text = memory_format("%s\n", json);
    enum smc_err err = file_write(path, text, 0600, fault);
    free(text);
    free(json);
    return err;
}

static enum smc_err complete(const char *path, json_t *all, bool demo, struct fault *fault)
{
    size_t count_before = json_object_size(all);
    for (const struct secret *secret = secrets; secret < secrets + COUNT_OF(secrets); secret++) {
        const json_t *value = json_object_get(all, secret->key);
        if (value && json_string_length(value) == 0)
            return fault_set(fault, SMC_ERR_INVALID, secret->key,
                             "%s: %s is empty or not a string; remove it to get a new one", path,
                             secret->key);
        if (!value && (demo || !secret->demo_only))
            json_object_set_new(all, secret->key, generate(secret));
    }
    return json_object_size(all) == count_before ? SMC_OK : write_file(path, all, fault);
}

static const char *member(const json_t *all, const char *key)
{
    return json_string_value(json_object_get(all, key));
}

enum smc_err credentials_install(const struct config *config, struct fault *fault)
{
    if (sodium_init() < 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "there is no source of random numbers");
    char *path = memory_format("%s/" STATE_CREDENTIALS_FILE, config->dir);
    json_t *all;
    enum smc_err err = read_file(path, &all, fault);
    if (!err)
        err = complete(path, all, config->demo, fault);
    if (!err) {
        struct credentials credentials = { .admin_token = member(all, "admin_token"),
                                           .api_key = member(all, "api_key"),
                                           .smpp_system_id = member(all, "smpp_system_id"),
                                           .smpp_password = member(all, "smpp_password") };
        err = installation_prepare(config, &credentials, fault);
    }
    json_decref(all);
    free(path);
    return err;
}
