/* call.h - one request to a route, from its arrival to its answer.
 *
 * A group of routes is a table and a line in groups.def, which gives it a dialect: the way its
 * clients log in, and the form of its errors. Our own API is described in assets/openapi/.
 *
 *     const struct rest_route rest_example_routes[] = {
 *         { "GET", "/v1/examples/{id}", REST_EITHER, SCOPE_READ, .work = examples_show },
 *         { 0 },
 *     };
 *
 * Give each PUT a GET of the same pattern, in the same table. The PUT, and any PATCH or DELETE,
 * then obey If-Match and If-None-Match, and the audit log says what they changed.
 */
#pragma once
#include "gateway/admin/operation.h"
#include "gateway/base/memory.h"
#include "gateway/http/httpd.h"
#include "northbound/http/key_cache.h"
#include "northbound/north.h"

enum rest_access {
    REST_ADMIN,  /* an admin key; without a scope, a GET needs `read` and the rest `manage` */
    REST_TENANT, /* a tenant's key that has the route's scope */
    REST_EITHER,
    REST_ANYONE, /* the dialect does not authenticate; the work may check a secret of its own */
};

struct rest_call;

struct rest_route {
    const char *method, *pattern; /* as in httpd_route; a table ends with a NULL method */
    enum rest_access access;
    unsigned scope;
    /* Runs on a runner's thread, where it may read the request but not answer it. */
    operation_fn *work;
    /* Instead of work: runs on the loop, and leads to rest_answer or rest_refuse. */
    void (*handle)(struct rest_call *call);
    size_t body_max;
    int status;        /* of a success, where that is not 200, 201 or 204 */
    bool shows_secret; /* reading it is not for an admin who may only read */
};

/* Two rows of a table: a tenant's own route under /v1, and the operator's for any tenant. */
#define MANAGE_ROUTES(method, path, ...)                                                           \
    { method, "/v1" path, REST_TENANT, SCOPE_MANAGE, __VA_ARGS__ },                                \
    {                                                                                              \
        method, TENANT_PATH path, REST_ADMIN, __VA_ARGS__                                          \
    }

struct rest_dialect {
    /* Finds the request's credentials, and hands the call to a function of login.h. A large body
     * has not been read yet when this is first called. NULL if every route is REST_ANYONE. */
    void (*authenticate)(struct rest_call *call);
    const char *challenge;         /* WWW-Authenticate for a failed login, or NULL */
    httpd_error_form *write_error; /* NULL: problem documents */
    bool raw_query;                /* as in httpd_hooks */
};

struct rest_call {
    struct north *north;
    struct httpd_request *request;
    struct operation op;
    void *context; /* the handler's own */

    /* With a content type, these bytes are the answer in place of op.result. */
    const char *content_type;
    struct writer bytes;
    int status; /* 0: the route's, or else as the operation says */

    /* Private to call.c and login.c. */
    const struct rest_route *route;
    const struct rest_dialect *dialect;
    struct key_cache *keys;
    struct login_brake *brake;
    char address[HTTPD_PEER_SIZE];
    struct job job;
    struct runner *runner;
    operation_fn *work;
    uint8_t token_hash[DIGEST_BYTES];
    uint64_t key_generation;
    bool screening; /* only the head has come */
};

/* For work that needs more of HTTP than the operation holds. */
#define rest_call_of(operation) CONTAINER_OF(operation, struct rest_call, op)

/* Each of these ends the call. rest_admit is for a known asker: it checks the route's access, and
 * goes on to its handler or work. rest_run does some work and answers with the outcome. */
void rest_admit(struct rest_call *call);
void rest_run(struct rest_call *call, struct runner *runner, operation_fn *work);
void rest_answer(struct rest_call *call);
void rest_refuse(struct rest_call *call, const struct fault *fault);

/* Whose share of the threads and of the memory it uses. */
int rest_owner(const struct rest_call *call);

/* Fills in the operation from the request, for a handler that performs it itself. */
void rest_describe(struct rest_call *call);

/* What a client may be told: the database's own words can name its host, user and tables. */
const struct fault *rest_public_fault(const struct fault *fault);
