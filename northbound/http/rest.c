/* rest.c - from a request to its route's work: who is asking, may they, and the answer. */
#include "northbound/http/rest.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "gateway/admin/auth.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/http/login_brake.h"
#include "gateway/process/metrics.h"
#include "gateway/process/process.h"
#include "northbound/console/console.h"
#include "northbound/http/audit.h"
#include "northbound/http/key_cache.h"

#define LIST_GROUP(group) group,
static const struct rest_route *const groups[] = { REST_GROUPS(LIST_GROUP) };

struct binding {
    struct rest *rest;
    const struct rest_route *route;
    struct binding *next;
};

struct rest {
    struct north *north;
    struct httpd *server;
    struct binding *bindings;
    struct key_cache keys;
    struct login_brake brake;
};

static void drop_result(struct rest_call *call)
{
    json_decref(call->result);
    call->result = NULL;
    writer_free(&call->bytes);
}

void rest_answer(struct rest_call *call)
{
    int status = call->status ? call->status : 200;
    if (call->result)
        httpd_answer_json(call->request, status, call->result);
    else if (call->content_type)
        httpd_answer_bytes(call->request, status, call->content_type, call->bytes.bytes,
                           call->bytes.len);
    else
        httpd_answer_json(call->request, 204, NULL);
    free(call);
}

const struct fault *rest_public_fault(const struct fault *fault)
{
    static const struct fault away = {
        .code = SMC_ERR_UNAVAILABLE,
        .detail = "the database is not available; try again shortly",
    };
    static const struct fault broken = {
        .code = SMC_ERR_SYSTEM,
        .detail = "the request failed inside the server; its log has the cause",
    };
    return fault->code == away.code ? &away : fault->code == broken.code ? &broken : fault;
}

void rest_refuse(struct rest_call *call, const struct fault *fault)
{
    httpd_answer_fault(call->request, rest_public_fault(fault));
    drop_result(call);
    free(call);
}

void rest_post(struct rest_call *call, struct runner *runner, struct job *job)
{
    north_post(call->north, runner, job);
}

static enum smc_err find_tenant(const struct directory *directory, struct rest_call *call,
                                struct fault *fault)
{
    bool named = text_starts_with(call->route->pattern, TENANT_PATH);
    call->tenant = named ? directory_tenant_named(directory, httpd_param(call->request, "name"))
                         : directory_tenant(directory, call->who.tenant_id);
    if (!call->tenant && (named || call->who.tenant_id))
        return fault_set(fault, SMC_ERR_NOT_FOUND, "name", "there is no such tenant");
    return SMC_OK;
}

static enum smc_err run_work(struct service *service, struct job *job, struct fault *fault)
{
    struct rest_call *call = CONTAINER_OF(job, struct rest_call, job);
    drop_result(call);
    enum smc_err err = find_tenant(&service->directory, call, fault);
    if (err == SMC_OK)
        err = call->work(service, call, fault);
    if (err == SMC_OK && audit_applies(call))
        audit_record(service, call);
    return err;
}

static void work_done(struct job *job)
{
    struct rest_call *call = CONTAINER_OF(job, struct rest_call, job);
    /* A key revoked here is dead by the next request, however late the announcement comes. */
    if (audit_applies(call))
        key_cache_drop(&call->rest->keys);
    if (job->fault.code == SMC_OK)
        rest_answer(call);
    else
        rest_refuse(call, &job->fault);
}

void rest_run(struct rest_call *call, struct runner *runner, rest_work_fn *work)
{
    call->work = work;
    call->job = (struct job){ .run = run_work, .done = work_done };
    rest_post(call, runner, &call->job);
}

static enum smc_err check_access(const struct rest_route *route, const struct principal *who,
                                 struct fault *fault)
{
    if (route->access == REST_ADMIN && !who->admin)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "Authorization", "this needs the admin token");
    if (route->access == REST_TENANT && who->admin)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "Authorization",
                         "this needs a tenant's API key, not the admin token");
    if (route->access != REST_ANYONE && !who->admin && route->scope & ~who->scopes)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "Authorization",
                         "this needs a key with the scope \"%s\"",
                         route->scope & SCOPE_SEND   ? "send"
                         : route->scope & SCOPE_READ ? "read"
                                                     : "manage");
    return SMC_OK;
}

/* The key is checked again when the body is whole, since that may take long. */
static void await_body(struct rest_call *call)
{
    httpd_admit(call->request);
    free(call);
}

static void admit(struct rest_call *call)
{
    struct fault fault;
    if (check_access(call->route, &call->who, &fault) != SMC_OK)
        rest_refuse(call, &fault);
    else if (call->screening)
        await_body(call);
    else if (call->route->handle)
        call->route->handle(call);
    else
        rest_run(call, call->north->queries, call->route->work);
}

static void challenge(struct rest_call *call, const struct fault *fault)
{
    httpd_add_header(call->request, "WWW-Authenticate", "Bearer realm=\"smcgw\"");
    httpd_answer_problem(call->request, 401, fault);
    free(call);
}

static void challenge_late(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct rest_call *call = arg;
    challenge(call, &call->job.fault);
}

static void refuse_login(struct rest_call *call)
{
    char client[HTTPD_PEER_SIZE];
    int64_t delay_ms =
        login_brake_fail(&call->rest->brake, httpd_peer(call->request, client), clock_steady_ms());
    metrics_count(METRIC_FAILED_LOGINS, NULL, NULL);
    log_info("failed login", LOG_TEXT("client", client));
    if (call->north->closing || !timer_once(call->north->base, delay_ms, challenge_late, call))
        challenge(call, &call->job.fault);
}

static enum smc_err look_up(struct service *service, struct job *job, struct fault *fault)
{
    struct rest_call *call = CONTAINER_OF(job, struct rest_call, job);
    return auth_identify(service, call->token_hash, &call->who, fault);
}

static void looked_up(struct job *job)
{
    struct rest_call *call = CONTAINER_OF(job, struct rest_call, job);
    if (job->fault.code == SMC_ERR_FORBIDDEN) {
        refuse_login(call);
    } else if (job->fault.code != SMC_OK) {
        rest_refuse(call, &job->fault);
    } else {
        key_cache_add(&call->rest->keys, call->key_generation, call->token_hash, &call->who);
        admit(call);
    }
}

static void identify(struct rest_call *call)
{
    static const char scheme[] = "Bearer ";
    const char *header = httpd_header(call->request, "Authorization");
    if (!header || strncasecmp(header, scheme, strlen(scheme)) != 0) {
        struct fault fault;
        fault_describe(&fault, SMC_ERR_FORBIDDEN, "Authorization",
                       "send your key in the header \"Authorization: Bearer KEY\"");
        challenge(call, &fault);
        return;
    }
    const char *token = header + strlen(scheme);
    auth_hash(token + strspn(token, " "), call->token_hash);
    if (key_cache_find(&call->rest->keys, call->token_hash, &call->who)) {
        admit(call);
        return;
    }
    call->key_generation = call->rest->keys.generation;
    call->job = (struct job){ .run = look_up, .done = looked_up };
    rest_post(call, call->north->logins, &call->job);
}

static struct rest_call *new_call(struct httpd_request *request, const struct binding *binding)
{
    struct rest_call *call = MEMORY_NEW(struct rest_call);
    call->rest = binding->rest;
    call->north = binding->rest->north;
    call->route = binding->route;
    call->request = request;
    return call;
}

static void on_large_head(struct httpd_request *request, void *binding)
{
    struct rest_call *call = new_call(request, binding);
    call->screening = true;
    identify(call);
}

static void on_request(struct httpd_request *request, void *binding)
{
    struct rest_call *call = new_call(request, binding);
    if (call->route->access == REST_ANYONE)
        admit(call);
    else
        identify(call);
}

static void bind_group(struct rest *rest, const struct rest_route *route)
{
    for (; route->method; route++) {
        struct binding binding = { rest, route, rest->bindings };
        rest->bindings = memory_copy(&binding, sizeof binding);
        struct httpd_route row = { route->method, route->pattern, on_request, route->body_max };
        httpd_add_routes(rest->server, &row, 1, rest->bindings);
        if (route->access != REST_ANYONE)
            httpd_screen_route(rest->server, on_large_head);
    }
}

static void on_directory_change(void *keys)
{
    key_cache_drop(keys);
}

static enum smc_err start(struct north *north, void **part, struct fault *fault)
{
    const struct config_http *settings = &process_config()->http;
    if (!*settings->listen.host)
        return SMC_OK;
    struct httpd_options options = { .listen = settings->listen,
                                     .tls_certificate = settings->tls_certificate,
                                     .tls_key = settings->tls_key,
                                     .max_connections = settings->max_connections,
                                     .timeout_ms = settings->timeout.ms };
    struct httpd *server;
    enum smc_err err = httpd_start(north->base, &options, &server, fault);
    if (err != SMC_OK)
        return err;

    struct rest *rest = *part = MEMORY_NEW(struct rest);
    rest->north = north;
    rest->server = server;
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        bind_group(rest, groups[i]);
    httpd_add_assets(server, "/", northbound_console_assets);
    watcher_add(north->watcher, TOPIC_DIRECTORY, on_directory_change, &rest->keys);
    log_info("listening", LOG_TEXT("protocol", *settings->tls_key ? "https" : "http"),
             LOG_TEXT("host", settings->listen.host), LOG_INT("port", settings->listen.port));
    return SMC_OK;
}

static void drain(void *part, void (*drained)(void *arg), void *arg)
{
    struct rest *rest = part;
    httpd_drain(rest->server, drained, arg);
}

static void release(void *part)
{
    struct rest *rest = part;
    httpd_free(rest->server);
    for (struct binding *binding = rest->bindings, *next; binding; binding = next) {
        next = binding->next;
        free(binding);
    }
    free(rest);
}

const struct north_part rest_part = { start, drain, release };
