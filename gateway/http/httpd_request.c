/* httpd_request.c - a request's life: its head, its body, the handler, and the wait for the
 * answer. */
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/httpd_private.h"

enum {
    /* Past this much in all, only a body's first step is taken. */
    ADMITTED_BODIES_MAX = 128 << 20,
    OTHER_BODIES_MAX = 32 << 20,
    SPARE_FOR_FIRST_BODIES = 32 << 20,
};

const char *httpd_header(const struct httpd_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->mhd, MHD_HEADER_KIND, name);
}

bool httpd_has_type(const struct httpd_request *request, const char *media_type)
{
    const char *given = httpd_header(request, MHD_HTTP_HEADER_CONTENT_TYPE);
    size_t len = strlen(media_type);
    return given && strcspn(given, "; \t") == len && strncasecmp(given, media_type, len) == 0;
}

const char *httpd_body(struct httpd_request *request, size_t *len)
{
    *len = request->body.len;
    return writer_string(&request->body);
}

char *httpd_peer(const struct httpd_request *request, char out[HTTPD_PEER_SIZE])
{
    const struct sockaddr *address =
        MHD_get_connection_info(request->mhd, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    socklen_t len =
        address->sa_family == AF_INET ? sizeof(struct sockaddr_in) : sizeof(struct sockaddr_in6);
    if (getnameinfo(address, len, out, HTTPD_PEER_SIZE, NULL, 0, NI_NUMERICHOST) != 0)
        text_copy(out, HTTPD_PEER_SIZE, "unknown");
    return out;
}

static enum smc_err check_size(const struct httpd_request *request, size_t more,
                               struct fault *fault)
{
    size_t max = request->entry.route.body_max;
    if (more > max - request->body.len)
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL,
                         "the body is too large: the limit here is %zu bytes", max);
    return SMC_OK;
}

static bool is_owners_only_body(const struct httpd_request *request)
{
    for (const struct httpd_request *other = LIST_FIRST(&request->server->admitted); other;
         other = LIST_NEXT(other, admission))
        if (other != request && other->owner == request->owner && other->body.len)
            return false;
    return true;
}

static enum smc_err check_room(const struct httpd_request *request, size_t more,
                               struct fault *fault)
{
    size_t held = request->server->body_bytes[request->admitted];
    size_t room = request->admitted ? ADMITTED_BODIES_MAX : OTHER_BODIES_MAX;
    if (request->admitted && held + more > room && is_owners_only_body(request))
        room += SPARE_FOR_FIRST_BODIES;
    if (request->body.len + more > HTTPD_STEP_BYTES && held + more > room)
        return fault_set(fault, SMC_ERR_UNAVAILABLE, NULL, "too many large requests at once");
    return SMC_OK;
}

static enum MHD_Result send_answer(struct httpd_request *request)
{
    request->connection->answering = true;
    httpd_connection_wait(request->connection, true);
    return MHD_queue_response(request->mhd, (unsigned)request->status, request->response);
}

static enum MHD_Result suspend(struct httpd_request *request)
{
    httpd_connection_wait(request->connection, false);
    request->suspended = true;
    MHD_suspend_connection(request->mhd);
    return MHD_YES;
}

void httpd_resume(struct httpd_request *request)
{
    if (!request->suspended)
        return;
    request->suspended = false;
    MHD_resume_connection(request->mhd);
    httpd_wake(request->server);
}

static void hand_over(struct httpd_request *request,
                      void (*handler)(struct httpd_request *request, void *arg))
{
    if (request->server->draining) {
        struct fault fault;
        fault_describe(&fault, SMC_ERR_UNAVAILABLE, NULL, "the server is stopping");
        httpd_answer_fault(request, &fault);
        return;
    }
    request->handled = true;
    LIST_INSERT_HEAD(&request->server->handled, request, link);
    handler(request, request->entry.arg);
}

void httpd_admit(struct httpd_request *request, int owner)
{
    request->admitted = true;
    request->owner = owner;
    LIST_INSERT_HEAD(&request->server->admitted, request, admission);
    request->handled = false;
    LIST_REMOVE(request, link);
    httpd_connection_wait(request->connection, true);
    httpd_resume(request);
}

static size_t announced_length(const struct httpd_request *request)
{
    const char *text = httpd_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return text ? strtoul(text, NULL, 10) : 0;
}

static bool is_chunked(const struct httpd_request *request)
{
    return httpd_header(request, MHD_HTTP_HEADER_TRANSFER_ENCODING);
}

/* Under any other coding the library would wait for a body that has no end. */
static enum smc_err check_coding(const struct httpd_request *request, struct fault *fault)
{
    const char *coding = httpd_header(request, MHD_HTTP_HEADER_TRANSFER_ENCODING);
    if (coding && strcasecmp(coding, "chunked") != 0)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "the only Transfer-Encoding is chunked");
    return SMC_OK;
}

static enum MHD_Result begin_body(struct httpd_request *request)
{
    size_t length = announced_length(request);
    struct fault fault;
    request->screening = false;
    if (!request->response && check_room(request, length, &fault) != SMC_OK)
        httpd_answer_fault(request, &fault);

    /* An answer at this point closes the connection, so it is kept for sparing us a body. */
    request->unread = request->response && (length || is_chunked(request));
    return request->unread ? send_answer(request) : MHD_YES;
}

static enum MHD_Result on_head(struct httpd_request *request, const char *method, const char *url)
{
    size_t length = announced_length(request);
    struct fault fault;
    httpd_route(request, method, url);
    if (!request->response &&
        (check_coding(request, &fault) != SMC_OK || check_size(request, length, &fault) != SMC_OK ||
         httpd_read_query(request, &fault) != SMC_OK))
        httpd_answer_fault(request, &fault);

    request->screening = !request->response && request->entry.hooks.screen &&
                         (length > HTTPD_STEP_BYTES || is_chunked(request));
    if (request->screening)
        hand_over(request, request->entry.hooks.screen);
    bool undecided = request->screening && !request->admitted && !request->response;
    return undecided ? suspend(request) : begin_body(request);
}

static enum MHD_Result on_body(struct httpd_request *request, const char *data, size_t len)
{
    struct fault fault;
    if (check_size(request, len, &fault) != SMC_OK || check_room(request, len, &fault) != SMC_OK) {
        request->unread = true;
        httpd_interrupt(request, &fault);
        return MHD_NO;
    }
    if (request->body.len % HTTPD_STEP_BYTES + len >= HTTPD_STEP_BYTES)
        httpd_connection_wait(request->connection, true);
    writer_bytes(&request->body, data, len);
    request->server->body_bytes[request->admitted] += len;
    return MHD_YES;
}

static enum MHD_Result on_end(struct httpd_request *request)
{
    if (request->connection->expelled)
        return MHD_NO;
    if (!request->response)
        hand_over(request, request->entry.route.handle);
    return request->response ? send_answer(request) : suspend(request);
}

enum MHD_Result httpd_on_request(void *arg, struct MHD_Connection *mhd, const char *url,
                                 const char *method, const char *version, const char *data,
                                 size_t *data_len, void **context)
{
    (void)version;
    struct httpd_request *request = *context;
    if (!request) {
        *context = request = MEMORY_NEW(struct httpd_request);
        request->server = arg;
        request->mhd = mhd;
        request->connection =
            MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
        return on_head(request, method, url);
    }
    if (request->screening) /* a resumed connection repeats the call for its head */
        return begin_body(request);
    size_t len = *data_len;
    *data_len = 0;
    return len ? on_body(request, data, len) : on_end(request);
}

void httpd_on_completed(void *arg, struct MHD_Connection *mhd, void **context,
                        enum MHD_RequestTerminationCode code)
{
    (void)mhd, (void)code;
    struct httpd *server = arg;
    struct httpd_request *request = *context;
    if (!request)
        return;
    request->connection->answering = false;
    if (request->handled)
        LIST_REMOVE(request, link);
    if (request->admitted)
        LIST_REMOVE(request, admission);
    if (request->unread)
        httpd_linger(request->connection);
    if (request->response)
        MHD_destroy_response(request->response);
    server->body_bytes[request->admitted] -= request->body.len;
    json_decref(request->query);
    json_decref(request->parsed_body);
    json_decref(request->errors);
    writer_free(&request->body);
    writer_free(&request->headers);
    free(request->path);
    free(request);
    *context = NULL;
}
