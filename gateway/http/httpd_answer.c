/* httpd_answer.c - answers: their headers, JSON, problem documents and assets. */
#include <assert.h>
#include <gnutls/gnutls.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gateway/base/json_sink.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/httpd_private.h"

#define PROBLEM_TYPE "application/problem+json"
#define PAGE_POLICY                                                                                \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; "        \
    "media-src 'self' blob:; font-src 'self'; connect-src 'self'; form-action 'self'; "            \
    "base-uri 'none'; frame-ancestors 'none'"

enum { SECONDS_SIZE = 16, FILE_BLOCK_SIZE = 64 << 10 };

static const struct {
    const char *name;
    int status, status_with_field;
} causes[] = {
    [SMC_OK] = { "system", 500, 500 },
    [SMC_ERR_TRUNCATED] = { "invalid", 400, 422 },
    [SMC_ERR_TOO_LONG] = { "too_long", 413, 422 },
    [SMC_ERR_INVALID] = { "invalid", 400, 422 },
    [SMC_ERR_UNSUPPORTED] = { "unsupported", 415, 422 },
    [SMC_ERR_NOT_FOUND] = { "not_found", 404, 404 },
    [SMC_ERR_CONFLICT] = { "conflict", 409, 409 },
    [SMC_ERR_STALE] = { "precondition", 412, 412 },
    [SMC_ERR_DUPLICATE] = { "duplicate", 422, 422 },
    [SMC_ERR_FORBIDDEN] = { "forbidden", 403, 403 },
    [SMC_ERR_THROTTLED] = { "throttled", 429, 429 },
    [SMC_ERR_FULL] = { "full", 429, 429 },
    [SMC_ERR_NO_CREDIT] = { "no_credit", 402, 402 },
    [SMC_ERR_OPTED_OUT] = { "opted_out", 403, 403 },
    [SMC_ERR_UNAVAILABLE] = { "unavailable", 503, 503 },
    [SMC_ERR_SYSTEM] = { "system", 500, 500 },
};

int httpd_status(const struct fault *fault)
{
    return *fault->field ? causes[fault->code].status_with_field : causes[fault->code].status;
}

json_t *httpd_problem(int status, const struct fault *fault)
{
    return memory_checked(json_pack("{ss ss si ss ss ss*}", "type", "about:blank", "title",
                                    MHD_get_reason_phrase_for((unsigned)status), "status", status,
                                    "detail", fault->detail, "cause", causes[fault->code].name,
                                    "field", *fault->field ? fault->field : NULL));
}

void httpd_add_header(struct httpd_request *request, const char *name, const char *value)
{
    writer_bytes(&request->headers, name, strlen(name) + 1);
    writer_bytes(&request->headers, value, strlen(value) + 1);
}

static void add_headers(const struct httpd_request *request, const char *type)
{
    struct MHD_Response *response = request->response;
    for (size_t at = 0; at < request->headers.len;) {
        const char *name = (const char *)request->headers.bytes + at;
        const char *value = name + strlen(name) + 1;
        MHD_add_response_header(response, name, value);
        at += strlen(name) + strlen(value) + 2;
    }
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    if (request->server->draining)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
    if (!type)
        return;
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    if (text_starts_with(type, "text/") || text_starts_with(type, "image/")) {
        MHD_add_response_header(response, "Content-Security-Policy", PAGE_POLICY);
        MHD_add_response_header(response, "Referrer-Policy", "no-referrer");
    }
}

static void respond(struct httpd_request *request, int status, const char *type,
                    struct MHD_Response *response)
{
    assert(!request->response);
    request->status = status;
    request->response = memory_checked(response);
    add_headers(request, type);
    httpd_resume(request);
}

static void answer(struct httpd_request *request, int status, const char *type, void *bytes,
                   size_t len, MHD_ContentReaderFreeCallback release)
{
    respond(request, status, type,
            MHD_create_response_from_buffer_with_free_callback(len, bytes, release));
}

static ssize_t read_file(void *file, uint64_t offset, char *out, size_t size)
{
    ssize_t got = pread(fileno(file), out, size, (off_t)offset);
    return got > 0 ? got : MHD_CONTENT_READER_END_WITH_ERROR;
}

static void close_file(void *file)
{
    fclose(file);
}

void httpd_answer_spool(struct httpd_request *request, struct spool *spool)
{
    const char *content_type = spool->is_json ? "application/json" : "text/csv; charset=utf-8";
    if (spool->file) {
        respond(request, 200, content_type,
                MHD_create_response_from_callback((uint64_t)ftello(spool->file), FILE_BLOCK_SIZE,
                                                  read_file, spool->file, close_file));
        writer_free(&spool->bytes);
    } else {
        httpd_answer_bytes(request, 200, content_type, spool->bytes.bytes, spool->bytes.len);
    }
    *spool = (struct spool){ 0 };
}

void httpd_answer_bytes(struct httpd_request *request, int status, const char *content_type,
                        void *bytes, size_t len)
{
    answer(request, status, content_type, bytes, len, free);
}

/* Takes the reference. */
static struct writer serialise(json_t *json)
{
    struct writer text = { 0 };
    json_write(&text, json);
    writer_u8(&text, '\n');
    json_decref(json);
    return text;
}

void httpd_answer_json(struct httpd_request *request, int status, json_t *body)
{
    struct writer text = body ? serialise(body) : (struct writer){ 0 };
    httpd_answer_bytes(request, status, body ? "application/json" : NULL, text.bytes, text.len);
}

/* The value of Retry-After. False where waiting does not help. */
static bool advise_wait(const struct fault *fault, char seconds[SECONDS_SIZE])
{
    text_format(seconds, SECONDS_SIZE, "%d", fault->retry_after_s > 0 ? fault->retry_after_s : 1);
    return fault->retry_after_s > 0 || fault->code == SMC_ERR_THROTTLED ||
           fault->code == SMC_ERR_UNAVAILABLE;
}

static struct httpd_error word_error(const struct httpd_request *request, int status,
                                     const struct fault *fault)
{
    struct httpd_error error = { .status = status, .content_type = PROBLEM_TYPE };
    if (request->entry.hooks.write_error) {
        request->entry.hooks.write_error(&error, fault);
        return error;
    }
    json_t *problem = httpd_problem(status, fault);
    if (request->errors)
        json_object_set(problem, "errors", request->errors);
    error.body = serialise(problem);
    return error;
}

void httpd_set_errors(struct httpd_request *request, json_t *errors)
{
    json_decref(request->errors);
    request->errors = errors;
}

void httpd_answer_problem(struct httpd_request *request, int status, const struct fault *fault)
{
    char seconds[SECONDS_SIZE];
    if (advise_wait(fault, seconds))
        httpd_add_header(request, MHD_HTTP_HEADER_RETRY_AFTER, seconds);
    struct httpd_error error = word_error(request, status, fault);
    httpd_answer_bytes(request, error.status, error.content_type, error.body.bytes, error.body.len);
}

void httpd_answer_fault(struct httpd_request *request, const struct fault *fault)
{
    httpd_answer_problem(request, httpd_status(fault), fault);
}

void httpd_interrupt(struct httpd_request *request, const struct fault *fault)
{
    struct httpd_error error = word_error(request, httpd_status(fault), fault);
    struct writer text = { 0 };
    char seconds[SECONDS_SIZE];
    writer_format(&text, "HTTP/1.1 %d %s\r\nConnection: close\r\n", error.status,
                  MHD_get_reason_phrase_for((unsigned)error.status));
    if (advise_wait(fault, seconds))
        writer_format(&text, "Retry-After: %s\r\n", seconds);
    writer_format(&text, "Content-Type: %s\r\nContent-Length: %zu\r\n\r\n%s", error.content_type,
                  error.body.len, writer_string(&error.body));
    const union MHD_ConnectionInfo *tls =
        MHD_get_connection_info(request->mhd, MHD_CONNECTION_INFO_GNUTLS_SESSION);
    if (tls)
        gnutls_record_send(tls->tls_session, text.bytes, text.len);
    else
        send(request->connection->fd, text.bytes, text.len, MSG_NOSIGNAL | MSG_DONTWAIT);
    writer_free(&text);
    writer_free(&error.body);
}

static const char *asset_type(const char *name)
{
    static const char *const types[][2] = {
        { ".html", "text/html; charset=utf-8" },
        { ".css", "text/css; charset=utf-8" },
        { ".js", "text/javascript; charset=utf-8" },
        { ".txt", "text/plain; charset=utf-8" },
        { ".json", "application/json" },
        { ".svg", "image/svg+xml" },
        { ".png", "image/png" },
    };
    const char *extension = strrchr(name, '.');
    for (size_t i = 0; extension && i < COUNT_OF(types); i++)
        if (text_equal(extension, types[i][0]))
            return types[i][1];
    return "application/octet-stream";
}

void httpd_answer_asset(struct httpd_request *request, void *asset)
{
    const struct asset *file = asset;
    answer(request, MHD_HTTP_OK, asset_type(file->name), (void *)file->bytes, file->len, NULL);
}
