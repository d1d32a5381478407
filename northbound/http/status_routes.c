/* status_routes.c - how the centre is doing: for Prometheus, the console and `smcgw status`. */
#include "gateway/store/monitoring.h"
#include "northbound/http/prometheus.h"
#include "northbound/http/rest.h"

enum { TRAFFIC_MESSAGES_MAX = 50000 };

static enum smc_err get_traffic(struct service *service, struct rest_call *call,
                                struct fault *fault)
{
    (void)fault;
    int tenant_id = call->who.tenant_id;
    json_t *queue = store_queue_figures(service->store, tenant_id);
    call->result = json_pack("{soso}", "queue", queue, "minutes",
                             store_recent_traffic(service->store, tenant_id, TRAFFIC_MESSAGES_MAX));
    return SMC_OK;
}

static enum smc_err get_status(struct service *service, struct rest_call *call, struct fault *fault)
{
    (void)fault;
    json_t *processes = store_list_processes(service->store);
    for (size_t i = 0; i < json_array_size(processes); i++)
        json_object_del(json_array_get(processes, i), "metrics");
    call->result = json_pack("{soso}", "processes", processes, "queue",
                             store_queue_figures(service->store, 0));
    return SMC_OK;
}

static enum smc_err get_metrics(struct service *service, struct rest_call *call,
                                struct fault *fault)
{
    if (!service->config->http.metrics)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "http.metrics is off");
    prometheus_write(service, &call->bytes);
    call->content_type = "text/plain; version=0.0.4; charset=utf-8";
    return SMC_OK;
}

const struct rest_route rest_status_routes[] = {
    { "GET", "/metrics", REST_ANYONE, .work = get_metrics },
    { "GET", "/v1/traffic", REST_EITHER, SCOPE_READ, .work = get_traffic },
    { "GET", "/admin/v1/status", REST_ADMIN, .work = get_status },
    { 0 },
};
