#include "gateway/cli/postgres.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"

/* Suited to a queue: short statements, and rows that are soon updated or deleted. */
static const char *const tuning[] = {
    "max_connections=200",
    "shared_buffers=256MB",
    "max_wal_size=2GB",
    "checkpoint_timeout=15min",
    "random_page_cost=1.1",
    "jit=off",
    "max_parallel_workers_per_gather=0",
    "max_logical_replication_workers=0",
    "autovacuum_naptime=10s",
    "autovacuum_vacuum_scale_factor=0.05",
    "autovacuum_vacuum_cost_limit=1000",
    "log_checkpoints=off",
    /* Statements and details would put the text of messages in the log. */
    "log_min_error_statement=panic",
    "log_error_verbosity=terse",
};

/* These come last, so that postgres.options cannot undo them. */
static const char socket_option[] = "unix_socket_directories=" CLUSTER_FOLDER;
static const char *const guarantees[] = {
    "fsync=on",  "synchronous_commit=on", "full_page_writes=on", "listen_addresses=",
    "port=5432", socket_option,
};

static const char **add_options(const char **argv, const char *const *options, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        *argv++ = "-c";
        *argv++ = options[i];
    }
    return argv;
}

static enum smc_err start(void *cluster, const struct supervisor_contact *contact, pid_t *pid,
                          struct fault *fault)
{
    enum { OPTIONS_MAX = COUNT_OF(tuning) + CONFIG_LIST_MAX + COUNT_OF(guarantees) };
    const struct config_list *chosen = &process_config()->postgres.options;
    const char *argv[3 + 2 * OPTIONS_MAX + 1] = { NULL, "-D", CLUSTER_FOLDER "/data" };
    (void)contact;
    const char **next = add_options(argv + 3, tuning, COUNT_OF(tuning));
    next = add_options(next, chosen->items, chosen->count);
    add_options(next, guarantees, COUNT_OF(guarantees));
    return cluster_start_program(cluster, "postgres", argv, pid, fault);
}

/* As pg_ctl does it: the pid file's first line is the process, and its last the state. */
static bool is_ready(void *arg, pid_t pid)
{
    const struct cluster *cluster = arg;
    char *path = memory_format("%s/postmaster.pid", cluster->data);
    struct writer content = { 0 };
    file_read(path, PATH_MAX, &content, NULL);
    const char *text = writer_string(&content);
    bool ready = strtol(text, NULL, 10) == pid && strstr(text, "\nready");
    writer_free(&content);
    free(path);
    return ready;
}

static void explain(void *cluster, struct fault *fault)
{
    cluster_quote_log(cluster, fault);
}

enum smc_err postgres_supervise(struct cluster *cluster, struct supervisor *supervisor,
                                struct fault *fault)
{
    struct supervised server = { .name = "postgres",
                                 .tier = TIER_DATABASE,
                                 .stop_signal = SIGINT, /* its "fast" shutdown */
                                 .start = start,
                                 .is_ready = is_ready,
                                 .explain = explain,
                                 .arg = cluster };
    enum smc_err err = cluster_prepare(cluster, process_config(), fault);
    return err ? err : supervisor_add(supervisor, &server, fault);
}
