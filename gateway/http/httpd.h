/* httpd.h - an HTTP server on the event loop: routes, limits, JSON and problem documents.
 * Everything here runs on the loop's thread.
 *
 *     static void get_inbox(struct httpd_request *request, void *arg)
 *     {
 *         httpd_answer_json(request, 200, inbox_json(arg, httpd_param(request, "number")));
 *     }
 *     static const struct httpd_route routes[] = {
 *         { "GET", "/phones/{number}/inbox", get_inbox, 0 },
 *     };
 */
#pragma once
#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#include "gateway/base/asset.h"
#include "gateway/base/fault.h"
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"
#include "gateway/config/config.h"
#include "gateway/http/csv.h"
#include "gateway/http/fields.h"
#include "gateway/http/spool.h"

enum {
    HTTPD_BODY_SMALL = 256 << 10, /* holds the longest text, however it is escaped */
    HTTPD_BODY_LARGE = 16 << 20,
    HTTPD_PEER_SIZE = 46,
};

struct event_base;
struct httpd;
struct httpd_request;

/* A handler answers exactly once, at once or later from the loop. Until then the request and
 * all that was read from it stay valid, even if the client has gone; afterwards none of it is. */
struct httpd_route {
    const char *method;  /* a GET route also answers HEAD */
    const char *pattern; /* "{name}" stands for one segment; the first match wins */
    void (*handle)(struct httpd_request *request, void *arg);
    size_t body_max; /* a longer body gets 413; 0 means HTTPD_BODY_SMALL */
};

struct httpd_error {
    int status; /* what httpd_status suggests; a form may choose another */
    const char *content_type;
    struct writer body;
};
typedef void httpd_error_form(struct httpd_error *error, const struct fault *fault);

struct httpd_hooks { /* each is optional */
    /* Sees the head of a request before a large body is read, and at once or later either answers
     * or calls httpd_admit. Admitted bodies have their own memory, which strangers cannot use. */
    void (*screen)(struct httpd_request *request, void *arg);
    /* Words every error of the route, the server's own too, in place of a problem document. */
    httpd_error_form *write_error;
    /* The query's values may be any octets, NUL included, and of a repeated name the first counts.
     */
    bool raw_query;
};

struct httpd_options {
    struct config_address listen;
    const char *tls_certificate; /* paths of PEM files; NULL or "" for plain HTTP */
    const char *tls_key;
    int max_connections; /* 0: 1024 */
    int64_t timeout_ms;  /* for a request to arrive; 0: a minute */
};

/* The server. */

enum smc_err httpd_start(struct event_base *base, const struct httpd_options *options,
                         struct httpd **out, struct fault *fault);
/* For a server that was started with TLS: new connections get this certificate. After a fault they
 * still get the old one. */
enum smc_err httpd_load_certificate(struct httpd *server, const char *certificate_path,
                                    const char *key_path, struct fault *fault);
/* The rows are copied; their strings and arg outlive the server. */
void httpd_add_routes(struct httpd *server, const struct httpd_route *routes, size_t count,
                      void *arg);
void httpd_add_route(struct httpd *server, const struct httpd_route *route,
                     struct httpd_hooks hooks, void *arg);
/* One owner cannot fill the memory for admitted bodies so that another gets none in. */
void httpd_admit(struct httpd_request *request, int owner);
/* Serves each asset at prefix + name, and index.html at the prefix, which ends with '/'. */
void httpd_add_assets(struct httpd *server, const char *prefix, const struct asset *table);
/* Stops listening, refuses further requests, and calls drained once the answers to those in
 * hand have been sent. */
void httpd_drain(struct httpd *server, void (*drained)(void *arg), void *arg);
/* Requests that are still unanswered end here, and must not be used again. NULL is allowed. */
void httpd_free(struct httpd *server);

/* Reading a request. Parameters and the query are decoded, valid UTF-8, without NUL.
 * Once its handler has returned, a request that waits may be read by one other thread instead. */

/* NULL when absent. */
const char *httpd_param(const struct httpd_request *request, const char *name);
const char *httpd_last_param(const struct httpd_request *request);
const char *httpd_query(const struct httpd_request *request, const char *name);
const char *httpd_header(const struct httpd_request *request, const char *name); /* raw bytes */
/* Whether Content-Type names this media type, whatever its parameters. */
bool httpd_has_type(const struct httpd_request *request, const char *media_type);
/* Followed by a NUL that *len does not count. */
const char *httpd_body(struct httpd_request *request, size_t *len);
/* The client's address, without the port. Returns out. */
char *httpd_peer(const struct httpd_request *request, char out[HTTPD_PEER_SIZE]);

/* Opens the body, a JSON object or a form, for reading; an empty body has no fields. JSON is
 * recognised under the form's content type too, which `curl -d` sends. A body that cannot be
 * read shows in fields_close. The values stay the request's. */
void httpd_body_fields(struct httpd_request *request, struct fields *fields, struct fault *fault);
/* For a caller that parses JSON by itself: the text, once it is found within the limits. */
enum smc_err httpd_body_json_text(struct httpd_request *request, struct reader *text,
                                  struct fault *fault);
/* Whether the body is a table: by its Content-Type, or else by not being JSON. */
bool httpd_body_is_csv(struct httpd_request *request);
/* Opens it, in the charset that Content-Type names, if any. */
enum smc_err httpd_body_csv(struct httpd_request *request, struct csv_options options,
                            struct csv_reader **out, struct fault *fault);
void httpd_query_fields(struct httpd_request *request, struct fields *fields, struct fault *fault);

/* Answering. */

/* For the answer that follows. A value with a line break in it is not sent. */
void httpd_add_header(struct httpd_request *request, const char *name, const char *value);
/* Takes the reference. NULL sends no body. */
void httpd_answer_json(struct httpd_request *request, int status, json_t *body);
/* Takes the bytes, which came from the heap. */
void httpd_answer_bytes(struct httpd_request *request, int status, const char *content_type,
                        void *bytes, size_t len);
/* 200 with a spool that has been finished, which is left empty. */
void httpd_answer_spool(struct httpd_request *request, struct spool *spool);
/* The route's form of error, with the status that httpd_status gives and Retry-After where it
 * helps. */
void httpd_answer_fault(struct httpd_request *request, const struct fault *fault);
/* For the problem document that follows: its member `errors`. Takes the array, which may be NULL.
 */
void httpd_set_errors(struct httpd_request *request, json_t *errors);
/* The same, for a status that no fault implies (401). */
void httpd_answer_problem(struct httpd_request *request, int status, const struct fault *fault);

/* A fault in a named field is 422; one in the request as a whole is 400, 413 or 415. */
int httpd_status(const struct fault *fault);
/* RFC 9457, with the members `cause` and `field`. */
json_t *httpd_problem(int status, const struct fault *fault);
