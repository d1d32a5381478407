#include "northbound/http/rest.h"

#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/login_brake.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "northbound/console/console.h"
#include "northbound/http/call.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names being declared. */
#define GROUP(routes, dialect)                                                                     \
    extern const struct rest_route routes[];                                                       \
    extern const struct rest_dialect dialect;
#include "northbound/http/groups.def"
#undef GROUP
/* NOLINTEND(bugprone-macro-parentheses) */

struct binding {
    struct rest *rest;
    const struct rest_route *route;
    const struct rest_dialect *dialect;
    operation_fn *show;
    struct binding *next;
};

struct rest {
    struct north *north;
    struct httpd *server;
    struct binding *bindings;
    struct key_cache keys;
    struct login_brake brake;
};

static void begin_call(struct httpd_request *request, const struct binding *binding, bool screening)
{
    struct rest_call *call = MEMORY_NEW(struct rest_call);
    call->north = binding->rest->north;
    call->request = request;
    call->route = binding->route;
    call->dialect = binding->dialect;
    call->op.show = binding->show;
    call->keys = &binding->rest->keys;
    call->brake = &binding->rest->brake;
    call->screening = screening;
    (call->route->access == REST_ANYONE ? rest_admit : call->dialect->authenticate)(call);
}

static void on_large_head(struct httpd_request *request, void *binding)
{
    begin_call(request, binding, true);
}

static void on_request(struct httpd_request *request, void *binding)
{
    begin_call(request, binding, false);
}

/* A path names a record if the group can both read it, and replace, change or remove it. */
static operation_fn *find_show(const struct rest_route *group, const struct rest_route *route)
{
    operation_fn *show = NULL;
    bool changes = false;
    for (const struct rest_route *other = group; other->method; other++) {
        if (!text_equal(other->pattern, route->pattern))
            continue;
        if (text_equal(other->method, "GET"))
            show = other->work;
        else
            changes |= !text_equal(other->method, "POST");
    }
    return changes && !text_equal(route->method, "POST") ? show : NULL;
}

static void bind_group(struct rest *rest, const struct rest_route *group,
                       const struct rest_dialect *dialect)
{
    for (const struct rest_route *route = group; route->method; route++) {
        struct binding binding = { rest, route, dialect, find_show(group, route), rest->bindings };
        rest->bindings = memory_copy(&binding, sizeof binding);
        struct httpd_route row = { route->method, route->pattern, on_request, route->body_max };
        struct httpd_hooks hooks = { route->access == REST_ANYONE ? NULL : on_large_head,
                                     dialect->write_error, dialect->raw_query };
        httpd_add_route(rest->server, &row, hooks, rest->bindings);
    }
}

static void on_directory_change(void *keys)
{
    key_cache_drop(keys);
}

static void renew_certificate(void *server)
{
    const struct config_http *settings = &process_config()->http;
    struct fault fault;
    if (httpd_load_certificate(server, settings->tls_certificate, settings->tls_key, &fault))
        log_error("keeping the old HTTP certificate", LOG_TEXT("reason", fault.detail));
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
#define GROUP(routes, dialect) bind_group(rest, routes, &(dialect));
#include "northbound/http/groups.def"
    httpd_add_assets(server, "/", northbound_console_assets);
    watcher_add(north->watcher, TOPIC_DIRECTORY, on_directory_change, &rest->keys);
    if (*settings->tls_key)
        process_on_reload(renew_certificate, server);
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
