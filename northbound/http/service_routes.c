/* service_routes.c - what anyone may ask: the health check, the metrics and the API's description.
 */
#include <assert.h>

#include "gateway/admin/prometheus.h"
#include "gateway/base/text.h"
#include "gateway/locale/language.h"
#include "northbound/http/call.h"

extern const struct asset northbound_http_assets[];

static enum smc_err report_health(struct operation *op)
{
    return operation_answer(op, json_pack("{ss}", "status", "ok"));
}

/* It uses the runner that accepts messages, so it succeeds only when a submission would. */
static void get_health(struct rest_call *call)
{
    rest_run(call, call->north->accepts, report_health);
}

static enum smc_err get_metrics(struct operation *op)
{
    if (!op->service->config->http.metrics)
        return fault_set(op->fault, SMC_ERR_NOT_FOUND, NULL, "http.metrics is off");
    prometheus_write(op->service, &rest_call_of(op)->bytes);
    rest_call_of(op)->content_type = "text/plain; version=0.0.4; charset=utf-8";
    return SMC_OK;
}

/* The languages are those that were built in, so no file lists them. */
static json_t *describe_languages(void)
{
    json_t *codes = json_array();
    for (size_t i = 0; i < LANGUAGE_COUNT; i++)
        json_array_append_new(codes, json_string(language_codes[i]));
    json_array_append_new(codes, json_null());
    return json_pack("{so ss}", "enum", codes, "description",
                     "An ISO 639-1 code; null follows the dial plan.");
}

static json_t *merge_descriptions(void)
{
    json_t *document = memory_checked(json_pack("{s{ss}}", "info", "version", SMCGW_VERSION));
    for (const struct asset *file = northbound_http_assets; file->name; file++) {
        if (!text_starts_with(file->name, "openapi/"))
            continue;
        json_t *part = json_loadb(file->bytes, file->len, JSON_REJECT_DUPLICATES, NULL);
        assert(part && "a file in assets/openapi is not valid JSON");
        json_object_update_recursive(document, part);
        json_decref(part);
    }
    json_t *schemas = json_object_get(json_object_get(document, "components"), "schemas");
    json_object_set_new(schemas, "Language", describe_languages());
    return document;
}

static void get_openapi(struct rest_call *call)
{
    static char *text; /* made once, and kept for good */
    if (!text) {
        json_t *document = merge_descriptions();
        text = memory_checked(json_dumps(document, JSON_INDENT(1)));
        json_decref(document);
    }
    writer_text(&call->bytes, text);
    call->content_type = "application/json";
    rest_answer(call);
}

const struct rest_route rest_service_routes[] = {
    { "GET", "/healthz", REST_ANYONE, .handle = get_health },
    { "GET", "/metrics", REST_ANYONE, .work = get_metrics },
    { "GET", "/openapi.json", REST_ANYONE, .handle = get_openapi },
    { 0 },
};
