/* callback_routes.c - where providers bring their receipts and texts. The address holds a secret,
 * and a provider that signs its callbacks is held to that too. */
#include <sodium.h>

#include "gateway/base/text.h"
#include "gateway/provider/answer.h"
#include "gateway/service/accept/provider_text.h"
#include "gateway/service/deliver/providers.h"
#include "gateway/service/deliver/receipt_matching.h"
#include "northbound/http/call.h"
#include "northbound/provider/signature.h"

static const char *header(const struct rest_call *call, const char *name)
{
    const char *value = httpd_header(call->request, name);
    return value ? value : "";
}

static bool is_signed(struct rest_call *call, const struct provider *provider, json_t *fields)
{
    char url[PROVIDER_CALLBACK_SIZE];
    int scheme = text_index(signature_scheme_names, SIGNATURE_SCHEME_COUNT,
                            provider_rule(provider, RULE_SIGNATURE));
    /* Twilio always signs, with the account's own password. */
    const char *secret = *provider->signing_secret || scheme != SIGNATURE_TWILIO
                             ? provider->signing_secret
                             : provider->password;
    if (scheme < 0 || !*secret)
        return true;
    provider_callback_url(provider, call->op.service->config, url);
    struct signed_request request = { .method = call->op.method,
                                      .url = url,
                                      .fields = fields,
                                      .twilio_signature = header(call, "X-Twilio-Signature"),
                                      .signature = header(call, "X-Signature"),
                                      .timestamp = header(call, "X-Timestamp"),
                                      .nonce = header(call, "X-Nonce") };
    request.body.next = (const uint8_t *)httpd_body(call->request, &request.body.left);
    return signature_holds((enum signature_scheme)scheme, secret, &request);
}

static enum smc_err refuse(const struct operation *op)
{
    return fault_set(op->fault, SMC_ERR_FORBIDDEN, NULL, "no provider has this callback address");
}

/* What is neither a text nor a final receipt is answered as well, or it would come again. */
static enum smc_err take(struct rest_call *call, const struct provider *provider,
                         const struct utterance *said)
{
    struct operation *op = &call->op;
    struct peer_receipt receipt;
    enum smc_err err = provider->receive
                           ? provider_text_accept(op->service, provider, said, op->fault)
                           : SMC_ERR_NOT_FOUND;
    if (err && err != SMC_ERR_NOT_FOUND)
        return err;
    if (err && provider_read_receipt(provider, said, NULL, &receipt))
        receipt_matching_receive(op->service, &receipt);
    const char *answer = provider_rule(provider, RULE_CALLBACK_ANSWER);
    call->content_type = *answer == '<'   ? "text/xml"
                         : *answer == '{' ? "application/json"
                                          : "text/plain";
    writer_text(&call->bytes, answer);
    return SMC_OK;
}

static enum smc_err admit(struct rest_call *call, const struct provider *provider)
{
    struct operation *op = &call->op;
    struct fields query;
    size_t len = strlen(provider->token);
    if (strlen(op->key) != len || sodium_memcmp(op->key, provider->token, len) != 0)
        return refuse(op);
    if (op->fields.err)
        return op->fields.err;
    httpd_query_fields(call->request, &query, op->fault);
    json_t *fields = op->fields.object ? op->fields.object : query.object;
    if (!is_signed(call, provider, fields))
        return fault_set(op->fault, SMC_ERR_FORBIDDEN, NULL,
                         "the signature is wrong; check the provider's public_url and secret");
    /* Some put our own parameters in the query, and theirs in the body. */
    json_t *all = json_is_object(fields) ? json_copy(fields) : json_incref(fields);
    json_object_update_missing(all, query.object);
    enum smc_err err =
        take(call, provider, &(struct utterance){ all, httpd_body(call->request, &len) });
    json_decref(all);
    return err;
}

static enum smc_err receive(struct operation *op)
{
    struct rest_call *call = rest_call_of(op);
    struct provider provider;
    if (!provider_find(op->service, httpd_param(call->request, "name"), &provider))
        return refuse(op);
    enum smc_err err = admit(call, &provider);
    provider_clear(&provider);
    return err;
}

static void on_callback(struct rest_call *call)
{
    rest_run(call, call->north->accepts, receive);
}

const struct rest_route provider_callback_routes[] = {
    { "GET", PROVIDER_CALLBACK_PATH, REST_ANYONE, .handle = on_callback },
    { "POST", PROVIDER_CALLBACK_PATH, REST_ANYONE, .handle = on_callback },
    { 0 },
};
