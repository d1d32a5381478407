#include "gateway/provider/provider.h"

#include <string.h>

#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/numbering/dialplan.h"
#include "gateway/process/socket.h"
#include "gateway/provider/rule_check.h"

enum { DAY_S = 24 * 3600, CONNECTIONS_MAX = 256 };

struct provider provider_new(const char *name)
{
    struct provider provider = { .enabled = true,
                                 .receipts = true,
                                 .receive = true,
                                 .connections = 8,
                                 .reply_within_s = INT64_C(3) * DAY_S,
                                 .poll_s = 10,
                                 .timeout_s = 30 };
    TEXT_COPY(provider.name, name);
    return provider;
}

struct provider provider_copy(const struct provider *provider)
{
    json_incref(provider->template);
    return *provider;
}

void provider_clear(struct provider *provider)
{
    json_decref(provider->template);
    provider->template = NULL;
}

const char *provider_rule(const struct provider *provider, enum rule rule)
{
    const char *text = json_string_value(json_object_get(provider->template, rule_names[rule]));
    if (!text && provider->dialect)
        text = provider->dialect->rules[rule];
    return text ? text : "";
}

bool provider_sends(const struct provider *provider, const char *placeholder)
{
    const char *send = provider_rule(provider, RULE_SEND);
    return strstr(send, placeholder) ||
           (!text_starts_with(send, "GET ") &&
            strstr(provider_rule(provider, RULE_SEND_BODY), placeholder));
}

bool provider_is_polled(const struct provider *provider, enum rule rule)
{
    bool wanted = rule == RULE_TEXT_POLL ? provider->receive : provider->receipts;
    return wanted && !*provider->public_url && *provider_rule(provider, rule);
}

/* One that runs beside us and cannot be polled, as a Kannel may, needs no public address. */
static bool is_neighbour(const struct provider *provider, const struct config *config)
{
    const char *host = strstr(provider->url, "://");
    bool is_here = host && (text_starts_with(host, "://127.0.0.1:") ||
                            text_starts_with(host, "://localhost:"));
    return is_here && *config->http.listen.host && !*config->http.tls_key &&
           !*provider_rule(provider, RULE_RECEIPT_POLL) && provider_sends(provider, "{callback}");
}

bool provider_callback_url(const struct provider *provider, const struct config *config,
                           char out[PROVIDER_CALLBACK_SIZE])
{
    char base[PROVIDER_URL_SIZE], address[SOCKET_ADDRESS_SIZE];
    TEXT_COPY(base, provider->public_url);
    if (!*base && is_neighbour(provider, config))
        TEXT_FORMAT(base, "http://%s", socket_format_address(&config->http.listen, address));
    *out = '\0';
    return *base && text_format(out, PROVIDER_CALLBACK_SIZE, "%s/providers/%s/%s", base,
                                provider->name, provider->token);
}

bool provider_gives_receipts(const struct provider *provider, const struct config *config)
{
    char url[PROVIDER_CALLBACK_SIZE];
    return provider->receipts && *provider_rule(provider, RULE_STATUSES) &&
           (provider_is_polled(provider, RULE_RECEIPT_POLL) ||
            provider_callback_url(provider, config, url));
}

/* Null clears it. These go into headers, so a line break must not get in. */
static void read_text(struct fields *fields, const char *name, const char *given, char *out,
                      size_t size)
{
    if (fields_is_null(fields, name))
        *out = '\0';
    if (!given)
        return;
    if (!text_copy(out, size, given))
        fields_refuse(fields, name, "\"%s\" is longer than %zu bytes", name, size - 1);
    for (const char *c = given; *c; c++)
        if ((unsigned char)*c < ' ')
            fields_refuse(fields, name, "\"%s\" holds a control character", name);
}
#define READ_TEXT(reader, member)                                                                  \
    read_text(fields, #member, reader(fields, #member, FIELD_OPTIONAL), provider->member,          \
              sizeof provider->member)

static void read_dialect(struct provider *provider, struct fields *fields)
{
    const char *names[PROVIDER_DIALECT_COUNT];
    int chosen;
    for (size_t i = 0; i < PROVIDER_DIALECT_COUNT; i++)
        names[i] = provider_dialects[i].name;
    if (fields_choice(fields, "dialect", names, PROVIDER_DIALECT_COUNT, &chosen))
        provider->dialect = &provider_dialects[chosen];
    if (!provider->dialect)
        fields_text(fields, "dialect", FIELD_REQUIRED);
}

static void read_template(struct provider *provider, struct fields *fields)
{
    json_t *given = fields_object(fields, "template", FIELD_OPTIONAL);
    if (given || fields_is_null(fields, "template")) {
        json_decref(provider->template);
        provider->template = json_deep_copy(given);
    }
    for (void *at = json_object_iter(given); at; at = json_object_iter_next(given, at)) {
        struct fault fault;
        const char *name = json_object_iter_key(at);
        const char *text = json_string_value(json_object_iter_value(at));
        int rule = text_index(rule_names, RULE_COUNT, name);
        if (rule < 0)
            fields_refuse(fields, "template", "a template has no rule \"%.48s\"", name);
        else if (!text)
            fields_refuse(fields, "template", "the rule \"%s\" must be a string", name);
        else if (rule_check((enum rule)rule, text, &fault))
            fields_refuse(fields, "template", "the rule \"%s\": %s", name, fault.detail);
    }
}

static void read_addresses(struct provider *provider, const struct config *config,
                           struct fields *fields)
{
    struct number number;
    struct fault fault;
    READ_TEXT(fields_url, url);
    READ_TEXT(fields_url, public_url);
    READ_TEXT(fields_number, from);
    READ_TEXT(fields_number, inbound_to);
    if (!*provider->url && provider->dialect && provider->dialect->url)
        TEXT_COPY(provider->url, provider->dialect->url);
    if (!*provider->url)
        fields_url(fields, "url", FIELD_REQUIRED);
    if (strpbrk(provider->url, "{}#"))
        fields_refuse(fields, "url", "placeholders go in the template's rule \"send\"");
    if (strpbrk(provider->public_url, "?#"))
        fields_refuse(fields, "public_url",
                      "\"public_url\" has no query, as in https://sms.example");
    for (size_t len = strlen(provider->public_url); len && provider->public_url[len - 1] == '/';)
        provider->public_url[--len] = '\0';
    if (!dialplan_parse(&config->dialplan, provider->from, NULL, &number, NULL))
        TEXT_COPY(provider->from, number.text);
    if (*provider->inbound_to &&
        dialplan_parse(&config->dialplan, provider->inbound_to, NULL, &number, &fault))
        fields_refuse(fields, "inbound_to", "%s", fault.detail);
}

static void check_whole(const struct provider *provider, struct fields *fields)
{
    const char *headers = provider_rule(provider, RULE_HEADERS);
    bool is_basic = strstr(headers, "{basic}");
    if (!provider_sends(provider, "{text}") || !provider_sends(provider, "{to"))
        fields_refuse(fields, "template", "the request for sending needs {to} and {text}");
    if (!*provider->user && (is_basic || provider_sends(provider, "{user}")))
        fields_refuse(fields, "user", "this dialect needs a \"user\"");
    if (!*provider->password &&
        (is_basic || strstr(headers, "{password}") || provider_sends(provider, "{password}")))
        fields_refuse(fields, "password", "this dialect needs a \"password\"");
    if (*provider->signing_secret && !*provider_rule(provider, RULE_SIGNATURE))
        fields_refuse(fields, "signing_secret", "this dialect's callbacks have no signature");
}

void provider_read(struct provider *provider, const struct config *config, struct fields *fields)
{
    read_dialect(provider, fields);
    read_template(provider, fields);
    read_addresses(provider, config, fields);
    READ_TEXT(fields_text, user);
    READ_TEXT(fields_text, password);
    READ_TEXT(fields_text, signing_secret);
    fields_bool(fields, "enabled", &provider->enabled);
    fields_bool(fields, "receipts", &provider->receipts);
    fields_bool(fields, "receive", &provider->receive);
    fields_int(fields, "connections", 1, CONNECTIONS_MAX, &provider->connections);
    fields_int(fields, "reply_within", 0, INT64_C(365) * DAY_S, &provider->reply_within_s);
    fields_real(fields, "rate", 0, 100000, &provider->rate);
    fields_real(fields, "poll", 0.1, 3600, &provider->poll_s);
    fields_real(fields, "timeout", 0.1, 300, &provider->timeout_s);
    check_whole(provider, fields);
}

json_t *provider_settings(const struct provider *provider)
{
    /* clang-format off */
    return json_pack("{ss ss so so so so sb sb sb sI sI sf sf sf so?}",
        "dialect", provider->dialect->name,
        "url", provider->url,
        "user", json_optional_text(provider->user),
        "from", json_optional_text(provider->from),
        "public_url", json_optional_text(provider->public_url),
        "inbound_to", json_optional_text(provider->inbound_to),
        "enabled", provider->enabled,
        "receipts", provider->receipts,
        "receive", provider->receive,
        "connections", (json_int_t)provider->connections,
        "reply_within", (json_int_t)provider->reply_within_s,
        "rate", provider->rate,
        "poll", provider->poll_s,
        "timeout", provider->timeout_s,
        "template", json_deep_copy(provider->template));
    /* clang-format on */
}
