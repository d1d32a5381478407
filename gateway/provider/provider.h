/* provider.h - an account with an HTTP provider, and its settings as users write them. */
#pragma once
#include "gateway/config/config.h"
#include "gateway/http/fields.h"
#include "gateway/model/peer.h"
#include "gateway/numbering/number.h"
#include "gateway/provider/dialects.h"

#define PROVIDER_CALLBACK_PATH "/providers/{name}/{token}"

enum { PROVIDER_URL_SIZE = 1025, PROVIDER_SECRET_SIZE = 1025, PROVIDER_TOKEN_SIZE = 33 };
enum { PROVIDER_CALLBACK_SIZE = PROVIDER_URL_SIZE + NAME_SIZE + PROVIDER_TOKEN_SIZE + 16 };

/* It owns `template`. Start from provider_new, and end with provider_clear. */
struct provider {
    char name[NAME_SIZE];
    char token[PROVIDER_TOKEN_SIZE]; /* the secret in its callbacks' address */
    int64_t texts_since_ms;          /* polling asks for no older ones */

    const struct provider_dialect *dialect;
    json_t *template; /* NULL, or an object of rules that replace the dialect's */
    char url[PROVIDER_URL_SIZE];
    char user[PROVIDER_SECRET_SIZE], password[PROVIDER_SECRET_SIZE];
    char signing_secret[PROVIDER_SECRET_SIZE];
    char public_url[PROVIDER_URL_SIZE]; /* at which it reaches us; "" when it cannot */
    char from[NUMBER_SIZE];             /* "": each message's own sender */
    char inbound_to[NUMBER_SIZE];
    bool enabled, receipts, receive;
    int64_t connections, reply_within_s;
    double rate, poll_s, timeout_s;
};

struct provider provider_new(const char *name);
struct provider provider_copy(const struct provider *provider);
void provider_clear(struct provider *provider);

/* Changes what the fields give, and refuses what cannot work. The caller closes them. */
void provider_read(struct provider *provider, const struct config *config, struct fields *fields);
/* What provider_read takes, but for the secrets. */
json_t *provider_settings(const struct provider *provider);

/* "" when it has none. */
const char *provider_rule(const struct provider *provider, enum rule rule);
/* Whether its request for sending has this placeholder, such as "{udh}". */
bool provider_sends(const struct provider *provider, const char *placeholder);
/* Whether we ask by that rule, RULE_RECEIPT_POLL or RULE_TEXT_POLL, since it does not call us. */
bool provider_is_polled(const struct provider *provider, enum rule rule);
/* Its callbacks' address, which is secret. False, and "", when it has no way to reach us. */
bool provider_callback_url(const struct provider *provider, const struct config *config,
                           char out[PROVIDER_CALLBACK_SIZE]);
bool provider_gives_receipts(const struct provider *provider, const struct config *config);
