/* httpd_private.h - what the httpd_*.c files share. */
#pragma once
#include <gnutls/gnutls.h>
#include <microhttpd.h>
#include <sys/queue.h>

#include "gateway/base/writer.h"
#include "gateway/http/httpd.h"

enum {
    HTTPD_SEGMENTS_MAX = 12,
    HTTPD_STEP_BYTES = 32 << 10, /* a client's time limit restarts after this many bytes */
};

struct httpd_entry {
    struct httpd_route route;
    void *arg;
    struct httpd_hooks hooks;
    char *own_pattern; /* NULL when the pattern is the caller's */
};

struct httpd_certificate {
    struct writer chain, key; /* PEM */
    gnutls_certificate_credentials_t credentials;
    int holders;
};

struct httpd_connection {
    TAILQ_ENTRY(httpd_connection) link;
    struct httpd *server;
    int fd;
    struct httpd_certificate *certificate;
    bool waiting; /* in the server's list of that name */
    bool answering, expelled;
    int64_t since_ms;
    uint64_t bytes_taken; /* how much the client had read when its time last ran out */
};

struct httpd_request {
    LIST_ENTRY(httpd_request) link;
    struct httpd *server;
    struct MHD_Connection *mhd;
    struct httpd_connection *connection;
    struct httpd_entry entry;
    char *path; /* cut up into the segments */
    const char *segments[HTTPD_SEGMENTS_MAX];
    size_t segment_count;
    json_t *query;
    struct writer body;
    json_t *parsed_body;
    json_t *errors;
    struct writer headers; /* of the answer: names and values, each with its NUL */
    struct MHD_Response *response;
    int status;
    bool handled; /* in the server's list of that name */
    bool suspended;
    bool screening, admitted;
    int owner; /* once it is admitted */
    LIST_ENTRY(httpd_request) admission;
    bool unread; /* answered before the end of its body */
};

struct httpd {
    struct event_base *base;
    struct MHD_Daemon *daemon;
    struct event *ready, *again, *tick;
    struct httpd_certificate *certificate; /* NULL: plain HTTP */
    struct httpd_entry *entries;
    size_t entry_count;
    int max_connections, connection_count;
    int64_t timeout_ms;
    size_t body_bytes[2];                   /* held by all requests together, by `admitted` */
    TAILQ_HEAD(, httpd_connection) waiting; /* for their client, longest first */
    LIST_HEAD(, httpd_request) handled;     /* given to a handler; answer not yet sent */
    LIST_HEAD(, httpd_request) admitted;
    LIST_HEAD(, httpd_linger) lingering;
    int linger_count;
    bool draining;
    void (*drained)(void *arg);
    void *drained_arg;
};

/* httpd_server.c. Has the library run soon, once for all the answers of this turn of the loop. */
void httpd_wake(struct httpd *server);

/* httpd_certificate.c. Both allow for a server that has none. */
struct httpd_certificate *httpd_lend_certificate(struct httpd *server, struct MHD_Connection *mhd);
void httpd_release_certificate(struct httpd_certificate *certificate);

/* httpd_connection.c */
void httpd_on_connection(void *arg, struct MHD_Connection *mhd, void **context,
                         enum MHD_ConnectionNotificationCode code);
/* Restarts the client's time limit, or suspends it while the client is waiting for us. */
void httpd_connection_wait(struct httpd_connection *connection, bool waiting);
void httpd_expel_late(struct httpd *server);
/* Goes on discarding input for a while after the close. Unread input would make the kernel reset
 * the connection, and the client could lose the answer. */
void httpd_linger(struct httpd_connection *connection);
void httpd_end_lingering(struct httpd *server);

/* httpd_request.c */
void httpd_resume(struct httpd_request *request);
enum MHD_Result httpd_on_request(void *arg, struct MHD_Connection *mhd, const char *url,
                                 const char *method, const char *version, const char *data,
                                 size_t *data_len, void **context);
void httpd_on_completed(void *arg, struct MHD_Connection *mhd, void **context,
                        enum MHD_RequestTerminationCode code);

/* httpd_route.c. Sets the request's entry, or answers it. */
void httpd_route(struct httpd_request *request, const char *method, const char *url);

/* httpd_input.c */
/* Percent-decodes in place. False when the result is not UTF-8 text. */
bool httpd_unescape(char *text);
enum smc_err httpd_read_query(struct httpd_request *request, struct fault *fault);

/* httpd_answer.c */
void httpd_answer_asset(struct httpd_request *request, void *asset);
/* Writes a problem straight to the socket: the library cannot answer in the middle of a body. */
void httpd_interrupt(struct httpd_request *request, const struct fault *fault);
