/* rest.h - the REST API. A group of routes is a file with its table, a line in REST_GROUPS and
 * a description in assets/openapi/.
 *
 *     static enum smc_err get(struct service *service, struct rest_call *call, struct fault *fault)
 *     {
 *         const char *id = httpd_param(call->request, "id");
 *         return query_message(service, &call->who, id, &call->result, fault);
 *     }
 *     const struct rest_route rest_example_routes[] = {
 *         { "GET", "/v1/examples/{id}", REST_EITHER, SCOPE_READ, .work = get },
 *         { 0 },
 *     };
 */
#pragma once
#include "gateway/base/writer.h"
#include "gateway/http/httpd.h"
#include "gateway/store/keys.h"
#include "northbound/north.h"

extern const struct north_part rest_part;

#define TENANT_PATH "/admin/v1/tenants/{name}"

enum rest_access {
    REST_ADMIN,  /* the admin token */
    REST_TENANT, /* a tenant's key that has the route's scope */
    REST_EITHER,
    REST_ANYONE,
};

struct rest_call;

/* Runs in a transaction on a runner's thread, where it may read the request but not answer it.
 * It may be run again; the results of the earlier run are dropped for it. */
typedef enum smc_err rest_work_fn(struct service *service, struct rest_call *call,
                                  struct fault *fault);

struct rest_route {
    const char *method, *pattern; /* as in httpd_route; a table ends with a NULL method */
    enum rest_access access;
    unsigned scope;
    rest_work_fn *work; /* its result is the answer, or its fault is */
    /* Instead of work: runs on the loop, and leads to rest_answer or rest_refuse. */
    void (*handle)(struct rest_call *call);
    size_t body_max;
};

struct rest_call {
    struct north *north;
    struct httpd_request *request;
    struct principal who; /* zeroed for REST_ANYONE */
    /* While work runs: the one that a path under TENANT_PATH names, or the asker's, or NULL. */
    const struct tenant *tenant;

    /* The result: JSON, or else bytes with a type, or else nothing (204). */
    int status; /* 0: 200 */
    json_t *result;
    struct writer bytes;
    const char *content_type;

    /* Private. */
    struct rest *rest;
    const struct rest_route *route;
    struct job job;
    rest_work_fn *work;
    uint8_t token_hash[DIGEST_BYTES];
    uint64_t key_generation;
    bool screening; /* only the head has come */
};

/* These three end the call. rest_run first does the work, as for a route's own. */
void rest_answer(struct rest_call *call);
void rest_refuse(struct rest_call *call, const struct fault *fault);
void rest_run(struct rest_call *call, struct runner *runner, rest_work_fn *work);

/* For a handler's own job: north_post. */
void rest_post(struct rest_call *call, struct runner *runner, struct job *job);
/* What a client may be told: the database's own words can name its host, user and tables. */
const struct fault *rest_public_fault(const struct fault *fault);

/* clang-format off */
#define REST_GROUPS(GROUP) \
    GROUP(rest_service_routes) \
    GROUP(rest_status_routes) \
    GROUP(rest_message_routes) \
    GROUP(rest_batch_routes) \
    GROUP(rest_console_routes) \
    GROUP(rest_subscriber_routes) \
    GROUP(rest_tenant_routes) \
    GROUP(rest_number_routes) \
    GROUP(rest_usage_routes) \
    GROUP(rest_audit_routes) \
    GROUP(rest_smpp_routes) \
    GROUP(rest_webhook_routes) \
    GROUP(rest_subscriber_data_routes) \
    GROUP(rest_menu_routes) \
    /* one line a group */
/* clang-format on */

#define REST_DECLARE(group) extern const struct rest_route group[];
REST_GROUPS(REST_DECLARE)
