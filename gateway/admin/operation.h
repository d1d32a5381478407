/* operation.h - one request to the API, as the files of this folder see it.
 *
 * An operation reads the request's fields into a typed record, checks it, has the store keep it,
 * and gives its public form as JSON. It runs in a transaction, which a refusal rolls back, and may
 * be run again after a deadlock. perform.h runs it and writes the audit log. */
#pragma once
#include "gateway/http/fields.h"
#include "gateway/http/spool.h"
#include "gateway/model/key.h"
#include "gateway/service/service.h"

/* A route under this path is about the tenant that it names. */
#define TENANT_PATH "/admin/v1/tenants/{name}"

struct operation;
typedef enum smc_err operation_fn(struct operation *op);

enum { ETAG_SIZE = 36 };

struct operation {
    /* From the request. */
    struct principal who; /* zeroed on a route that needs no key */
    const char *method, *pattern, *address;
    const char *tenant_name; /* under TENANT_PATH; otherwise NULL */
    const char *key;         /* the path's last parameter, as it was typed */
    struct fields fields;    /* a GET's query, or else the body; close them after reading */
    bool accepts_csv;
    bool audited;
    /* Where the path names one record that can be replaced, changed or removed: how it is read. */
    operation_fn *show;
    const char *if_match, *if_none_match; /* the headers, or NULL */

    /* Long work is done a slice at a time, so that nobody waits long for its locks. A run that sets
     * `unfinished` is committed, and the next has `resumed` set. */
    bool resumed, unfinished;

    /* For this run. */
    struct service *service;
    struct store *store;
    const struct tenant *tenant; /* the one that the path names, or the asker's, or NULL */
    struct fault *fault;         /* the fields report to it too */

    json_t *result; /* NULL: 204 */
    bool created;   /* 201 */
    json_t *errors; /* with a refusal: an array with an entry for each bad row, or NULL */
    /* With columns, the table is the answer in place of the result. See export.h. */
    const char *const *columns;
    struct spool table;
    size_t row_count;
    char etag[ETAG_SIZE]; /* of a record that was read, or "" */

    /* For the audit log. Either may be NULL. */
    json_t *summary; /* counts that say what a request about many things did */
    json_t
        *changes; /* {member: {"from", "to"}}; perform.h and audit.h fill it if it is left NULL */
};

/* Takes the reference, and returns SMC_OK. */
enum smc_err operation_answer(struct operation *op, json_t *result);
/* The same for {name: rows}. */
enum smc_err operation_answer_list(struct operation *op, const char *name, json_t *rows);
/* Returns SMC_ERR_NOT_FOUND: "there is no such THING". */
enum smc_err operation_no_such(struct operation *op, const char *field, const char *thing);

/* The key as a row's id; -1, which no row has, when it is none. */
int64_t operation_id(const struct operation *op);
/* The id of the tenant that the field "tenant" names, or `otherwise` when it names none. */
int operation_read_tenant(struct operation *op, enum field_need need, int otherwise);
/* NULL when there is no such tenant. */
const char *operation_tenant_name(const struct operation *op, int tenant_id);
/* Frees what a run has made, so that another can follow. */
void operation_drop_results(struct operation *op);
