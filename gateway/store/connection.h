/* connection.h - the inside of a store: the libpq connection and waiting on it. */
#pragma once
#include <libpq-fe.h>

#include "gateway/base/writer.h"
#include "gateway/config/config.h"
#include "gateway/store/failure.h"
#include "gateway/store/sql.h"

enum { GATHERED_MAX = 8 };

struct store {
    PGconn *conn;
    PGresult *result; /* of the last statement */
    struct fault fault;
    int64_t timeout_ms;
    bool timed_out;
    bool schema_checked;
    struct secret_key *secret_key;
    unsigned listening;

    const char **prepared; /* the statements that the server knows, by their address */
    size_t prepared_count;
    int64_t planned_ms; /* the steady clock when their plans were last discarded */
    const char *copy_statement;
    bool copy_started; /* the server has that statement, and takes nothing but its rows */
    struct writer copy_rows;
    struct gathered {
        const char *statement;
        struct sql_table table;
    } gathered[GATHERED_MAX]; /* never at the same time as rows for a COPY */
    size_t gathered_count;
    struct writer parameters;

    int64_t now_ms;
    int64_t directory_version, directory_whole_version, directory_peers_version;
    unsigned announcements;

    struct {
        char zone[64];
        int64_t quarter_hour;
        int32_t seconds;
    } last_offset;       /* the latest answer of store_utc_offset_s */
    char known_zone[64]; /* the latest that store_knows_zone found */
};

/* Clears the last failure, and connects unless already connected. */
void connection_open(struct store *store, const struct config *config);
void connection_close(struct store *store);

/* Takes the result of a PQsend... call, and waits for the answer. store->result is then the
 * last that had rows, if any did. */
void connection_await(struct store *store, int sent);
/* Enters libpq's pipeline mode. If true, a PQsend... call may follow, for connection_drain to send.
 */
bool connection_pipe(struct store *store);
/* Takes the return value of that call. */
void connection_piped(struct store *store, int sent);
/* Sends what libpq has buffered. True once nothing is left. */
bool connection_flush(struct store *store, bool wait);
/* Sends the pipeline and waits for all its answers. store->result is then the last. */
void connection_drain(struct store *store);
/* Any number of statements, without parameters. */
void connection_run(struct store *store, const char *script);

/* Appends the value after its length, as COPY and arrays have it. */
void sql_encode_item(const struct sql_value *value, struct writer *out);
int sql_count_values(const struct sql_value *values);
/* The rows of the last statement that was sent. */
struct sql_rows sql_await(struct store *store);
/* Sends the rows that sql_copy has gathered, if any, and with them a script to run next. */
void sql_flush(struct store *store, const char *then);
/* Puts what sql_gather has kept into the pipeline, or forgets it. */
void sql_send_gathered(struct store *store);
void sql_drop_gathered(struct store *store);
bool schema_exists(struct store *store);
/* Fails the store unless the database has exactly this program's migrations. */
void schema_check(struct store *store);
