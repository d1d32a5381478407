/* service_routes.c - what anyone may ask: the health check, the metrics and the API's description.
 */
#include "gateway/admin/prometheus.h"
#include "northbound/http/call.h"
#include "northbound/http/description.h"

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

static void get_openapi(struct rest_call *call)
{
    static char *text; /* made once, and kept for good */
    if (!text) {
        json_t *document = description_make();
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
