#include "gateway/admin/twilio_credentials.h"

#include <sodium.h>

#include "gateway/admin/auth.h"
#include "gateway/admin/keys.h"
#include "gateway/base/text.h"

enum { RANDOM_BYTES = 16, RANDOM_DIGITS = 2 * RANDOM_BYTES, PREFIX_LEN = 10 };
static const char HEX[] = "0123456789abcdefABCDEF";

static void make_up(char *out, size_t size, const char *prefix)
{
    uint8_t random[RANDOM_BYTES];
    char hex[RANDOM_DIGITS + 1];
    randombytes_buf(random, sizeof random);
    text_format(out, size, "%s%s", prefix, sodium_bin2hex(hex, sizeof hex, random, sizeof random));
}

static bool is_hex(const char *text)
{
    return strlen(text) == RANDOM_DIGITS && strspn(text, HEX) == RANDOM_DIGITS;
}

static void read_chosen(struct operation *op, struct twilio_credentials *credentials)
{
    const char *sid = fields_text(&op->fields, "account_sid", FIELD_OPTIONAL);
    const char *token = fields_text(&op->fields, "auth_token", FIELD_OPTIONAL);
    if (sid && !(text_starts_with(sid, "AC") && is_hex(sid + 2)))
        fields_refuse(&op->fields, "account_sid", "must be AC and 32 hexadecimal digits");
    else if (sid && store_twilio_sid_is_taken(op->store, op->tenant->id, sid))
        fields_refuse(&op->fields, "account_sid", "another tenant has this SID");
    else if (sid)
        TEXT_COPY(credentials->account_sid, sid);
    if (token && !is_hex(token))
        fields_refuse(&op->fields, "auth_token", "must be 32 hexadecimal digits");
    else if (token)
        TEXT_COPY(credentials->auth_token, token);
}

static void save(struct operation *op, const struct twilio_credentials *credentials)
{
    char login[sizeof *credentials], prefix[PREFIX_LEN + 1];
    uint8_t hash[DIGEST_BYTES];
    TEXT_FORMAT(login, "%s:%s", credentials->account_sid, credentials->auth_token);
    TEXT_COPY(prefix, login);
    auth_hash(login, hash);
    struct api_key key = { .tenant_id = op->tenant->id,
                           .label = "Twilio credentials",
                           .prefix = prefix,
                           .scopes = SCOPE_SEND | SCOPE_READ,
                           .expires_ms = keys_latest_expiry_ms(op) };
    store_drop_twilio_credentials(op->store, op->tenant->id);
    store_add_api_key(op->store, &key, hash);
    store_set_twilio_credentials(op->store, key.id, credentials);
}

enum smc_err twilio_credentials_make(struct operation *op)
{
    struct twilio_credentials credentials;
    if (op->who.scopes != SCOPE_ALL)
        return fault_set(
            op->fault, SMC_ERR_FORBIDDEN, "Authorization",
            "these credentials send and read, and a key cannot give a scope that it lacks");
    store_lock(op->store, "twilio credentials");
    if (!store_find_twilio_sid(op->store, op->tenant->id, credentials.account_sid))
        make_up(credentials.account_sid, sizeof credentials.account_sid, "AC");
    make_up(credentials.auth_token, sizeof credentials.auth_token, "");
    if (op->who.admin)
        read_chosen(op, &credentials);
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    save(op, &credentials);
    op->created = true;
    return operation_answer(op, json_pack("{ss ss}", "account_sid", credentials.account_sid,
                                          "auth_token", credentials.auth_token));
}
