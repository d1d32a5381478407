/* httpd_route.c - from a method and a path to a handler. */
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/httpd_private.h"

void httpd_add_route(struct httpd *server, const struct httpd_route *route,
                     struct httpd_hooks hooks, void *arg)
{
    struct httpd_entry entry = { .route = *route, .arg = arg, .hooks = hooks };
    if (!entry.route.body_max)
        entry.route.body_max = HTTPD_BODY_SMALL;
    server->entries = memory_resize(server->entries, server->entry_count + 1, sizeof entry);
    server->entries[server->entry_count++] = entry;
}

void httpd_add_routes(struct httpd *server, const struct httpd_route *routes, size_t count,
                      void *arg)
{
    for (size_t i = 0; i < count; i++)
        httpd_add_route(server, &routes[i], (struct httpd_hooks){ 0 }, arg);
}

void httpd_add_assets(struct httpd *server, const char *prefix, const struct asset *table)
{
    for (const struct asset *asset = table; asset->name; asset++) {
        char *pattern =
            memory_format("%s%s", prefix, text_equal(asset->name, "index.html") ? "" : asset->name);
        struct httpd_route route = { "GET", pattern, httpd_answer_asset, 0 };
        httpd_add_routes(server, &route, 1, (void *)asset);
        server->entries[server->entry_count - 1].own_pattern = pattern;
    }
}

static bool split_path(struct httpd_request *request, const char *url)
{
    /* The absolute form, which a server must accept too (RFC 9112 3.2.2). */
    if (text_starts_with(url, "http://") || text_starts_with(url, "https://"))
        url = strchrnul(strchr(url, '/') + 2, '/');
    if (*url != '/')
        return false;
    char *rest = request->path = memory_text(url + 1);
    while (rest && request->segment_count < HTTPD_SEGMENTS_MAX) {
        char *segment = strsep(&rest, "/");
        if (!httpd_unescape(segment))
            return false;
        request->segments[request->segment_count++] = segment;
    }
    return !rest;
}

static bool matches(const struct httpd_request *request, const char *pattern)
{
    for (size_t i = 0; i < request->segment_count; i++) {
        if (*pattern++ != '/')
            return false;
        const char *segment = request->segments[i];
        size_t len = strcspn(pattern, "/");
        if (*pattern == '{' ? !*segment : strncmp(pattern, segment, len) != 0 || segment[len])
            return false;
        pattern += len;
    }
    return !*pattern;
}

const char *httpd_param(const struct httpd_request *request, const char *name)
{
    const char *pattern = request->entry.route.pattern;
    size_t len = strlen(name);
    for (size_t i = 0; i < request->segment_count; i++) {
        pattern++;
        if (*pattern == '{' && strncmp(pattern + 1, name, len) == 0 && pattern[len + 1] == '}')
            return request->segments[i];
        pattern = strchrnul(pattern, '/');
    }
    return NULL;
}

const char *httpd_last_param(const struct httpd_request *request)
{
    const char *pattern = request->entry.route.pattern, *last = NULL;
    for (size_t i = 0; i < request->segment_count; i++, pattern = strchrnul(pattern + 1, '/'))
        if (pattern[1] == '{')
            last = request->segments[i];
    return last;
}

static void refuse(struct httpd_request *request, const char *method, const char *allowed)
{
    struct fault fault;
    if (!*allowed) {
        fault_describe(&fault, SMC_ERR_NOT_FOUND, NULL, "there is nothing at this path");
        httpd_answer_fault(request, &fault);
        return;
    }
    fault_describe(&fault, SMC_ERR_UNSUPPORTED, NULL, "this path takes %s, not %.16s", allowed,
                   method);
    httpd_add_header(request, MHD_HTTP_HEADER_ALLOW, allowed);
    httpd_answer_problem(request, MHD_HTTP_METHOD_NOT_ALLOWED, &fault);
}

void httpd_route(struct httpd_request *request, const char *method, const char *url)
{
    const struct httpd *server = request->server;
    const char *wanted = text_equal(method, "HEAD") ? "GET" : method;
    struct writer allowed = { 0 };
    size_t count = split_path(request, url) ? server->entry_count : 0;
    for (size_t i = 0; i < count && !request->entry.route.handle; i++) {
        const struct httpd_route *route = &server->entries[i].route;
        if (text_equal(route->method, wanted) && matches(request, route->pattern))
            request->entry = server->entries[i];
    }
    if (request->entry.route.handle)
        return;

    for (size_t i = 0; i < count; i++) {
        const struct httpd_route *route = &server->entries[i].route;
        if (matches(request, route->pattern) && !strstr(writer_string(&allowed), route->method))
            writer_format(&allowed, "%s%s%s", allowed.len ? ", " : "", route->method,
                          text_equal(route->method, "GET") ? ", HEAD" : "");
    }
    refuse(request, method, writer_string(&allowed));
    writer_free(&allowed);
}
