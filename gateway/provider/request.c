#include "gateway/provider/request.h"

#include <sodium.h>
#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/provider/template.h"

/* Kannel's bits for delivered, failed, and refused by the carrier. */
enum { DLR_MASK = 1 | 2 | 16, VALID_LEAST_S = 60 };

static json_t *account_values(const struct provider *provider)
{
    char login[2 * PROVIDER_SECRET_SIZE];
    char basic[sodium_base64_ENCODED_LEN(sizeof login, sodium_base64_VARIANT_ORIGINAL)];
    TEXT_FORMAT(login, "%s:%s", provider->user, provider->password);
    sodium_bin2base64(basic, sizeof basic, (const uint8_t *)login, strlen(login),
                      sodium_base64_VARIANT_ORIGINAL);
    bool is_number = *provider->from && strchr("+0123456789", *provider->from);
    return json_pack("{ss ss ss ss}", "user", provider->user, "password", provider->password,
                     "basic", basic, "number", is_number ? provider->from : "");
}

/* `rest` follows {url} in a rule. The provider's address may have a query of its own. */
static void write_url(struct writer *out, const char *url, const char *rest, const json_t *values)
{
    size_t len = strcspn(url, "?"), path_len = strcspn(rest, "?");
    const char *own_query = url + len;
    len -= *rest == '/' && url[len - 1] == '/';
    const char *query = rest + path_len + (*own_query && rest[path_len]);
    char *whole = memory_format("%.*s%.*s%s%s%s", (int)len, url, (int)path_len, rest, own_query,
                                *own_query && *query ? "&" : "", query);
    template_write_url(out, whole, values);
    free(whole);
}

/* Takes the values. */
static void build(struct provider_request *out, const struct provider *provider, enum rule rule,
                  json_t *values)
{
    const char *line = provider_rule(provider, rule);
    size_t method_len = strcspn(line, " ");
    json_object_update_new(values, account_values(provider));
    TEXT_FORMAT(out->method, "%.*s", (int)method_len, line);
    write_url(&out->url, provider->url, line + method_len + strlen(" {url}"), values);
    template_write_plain(&out->headers, provider_rule(provider, RULE_HEADERS), values);
    if (rule == RULE_SEND && !text_equal(out->method, "GET")) {
        const char *type =
            template_write_body(&out->body, provider_rule(provider, RULE_SEND_BODY), values);
        if (!strcasestr(writer_string(&out->headers), "Content-Type:"))
            writer_format(&out->headers, "\nContent-Type: %s", type);
    }
    json_decref(values);
}

static void set_bytes(json_t *values, const char *name, struct writer *bytes)
{
    json_object_set_new(values, name, json_stringn_nocheck(writer_string(bytes), bytes->len));
    writer_free(bytes);
}

static void add_header(json_t *values, const struct user_data *part)
{
    struct reader header = user_data_header(part);
    struct writer udh = { 0 };
    if (!header.left)
        return;
    writer_u8(&udh, (uint8_t)header.left);
    writer_bytes(&udh, header.next, header.left);
    set_bytes(values, "udh", &udh);
}

static void add_callback(json_t *values, const struct provider *provider,
                         const struct config *config)
{
    char base[PROVIDER_CALLBACK_SIZE];
    struct writer url = { 0 };
    if (!provider->receipts || !provider_callback_url(provider, config, base))
        return;
    writer_text(&url, base);
    template_write_url(&url, provider_rule(provider, RULE_CALLBACK_QUERY), values);
    set_bytes(values, "callback", &url);
    json_object_set_new(values, "dlr_mask", json_integer(DLR_MASK));
}

static json_t *envelope_values(const struct provider *provider, const struct message *message,
                               const char *id, bool is_gsm, int64_t now_ms)
{
    const char *to = message->recipient, *from = *provider->from ? provider->from : message->sender;
    json_int_t valid_s = (message->expires_ms - now_ms) / 1000;
    valid_s = valid_s < VALID_LEAST_S ? VALID_LEAST_S : valid_s;
    /* clang-format off */
    return json_pack("{ss ss ss ss ss ss si sI sI}",
                     "id", id,
                     "to", to, "to_digits", to + (*to == '+'),
                     "from", from, "from_digits", from + (*from == '+'),
                     "type", is_gsm ? "text" : "unicode",
                     "coding", is_gsm ? 0 : 2,
                     "valid_seconds", valid_s, "valid_minutes", valid_s / 60);
    /* clang-format on */
}

/* Whether the text fits the default alphabet, however the message is coded. */
static bool fits_gsm(const struct writer *text)
{
    struct body body = { 0 };
    bool fits = !body_from_text(&body, (const char *)text->bytes, text->len, NULL, NULL) &&
                dcs_alphabet(body.parts[0].dcs) == ALPHABET_GSM7;
    body_free(&body);
    return fits;
}

bool provider_request_send(struct provider_request *out, const struct provider *provider,
                           const struct config *config, const struct message *message, size_t part,
                           int64_t now_ms)
{
    const struct user_data *first = &message->body.parts[part];
    bool by_parts = provider_sends(provider, "{udh}");
    struct writer text = { 0 };
    if (!body_is_writing(&message->body))
        return false;
    if (!(by_parts ? user_data_text(first, &text) : body_text(&message->body, &text)))
        return false;
    writer_string(&text);
    out->parts = by_parts ? 1 : message->body.count - part;
    if (by_parts)
        TEXT_FORMAT(out->id, "%s-%zu", message->id, part + 1);
    else
        TEXT_COPY(out->id, message->id);

    bool is_gsm = by_parts ? dcs_alphabet(first->dcs) == ALPHABET_GSM7 : fits_gsm(&text);
    json_t *values = envelope_values(provider, message, out->id, is_gsm, now_ms);
    set_bytes(values, "text", &text);
    if (by_parts)
        add_header(values, first);
    add_callback(values, provider, config);
    build(out, provider, RULE_SEND, values);
    return true;
}

void provider_request_receipt(struct provider_request *out, const struct provider *provider,
                              const char *id)
{
    build(out, provider, RULE_RECEIPT_POLL, json_pack("{ss}", "id", id));
}

void provider_request_texts(struct provider_request *out, const struct provider *provider,
                            size_t offset, const char *next)
{
    char time[CLOCK_TEXT_SIZE], since[CLOCK_TEXT_SIZE];
    clock_format(provider->texts_since_ms, time);
    TEXT_FORMAT(since, "%.*sZ", (int)strcspn(time, "."), time);
    build(out, provider, RULE_TEXT_POLL,
          json_pack("{ss ss% si sI}", "since", since, "since_date", time, strcspn(time, "T"),
                    "limit", PROVIDER_PAGE_SIZE, "offset", (json_int_t)offset));
    if (*next != '/')
        return;
    /* Only the path is the provider's to choose, since our login goes along. */
    const char *host = strstr(provider->url, "://") + strlen("://");
    out->url.len = (size_t)(host - provider->url) + strcspn(host, "/?");
    writer_text(&out->url, next);
}

void provider_request_clear(struct provider_request *request)
{
    writer_free(&request->url);
    writer_free(&request->body);
    writer_free(&request->headers);
}
