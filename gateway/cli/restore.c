/* smcgw restore */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "gateway/admin/installation.h"
#include "gateway/admin/sealing.h"
#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/cli/command.h"
#include "gateway/cli/database_task.h"
#include "gateway/cli/lock.h"
#include "gateway/cli/postgres_client.h"
#include "gateway/config/state_files.h"
#include "gateway/process/privilege.h"
#include "gateway/process/process.h"
#include "gateway/store/dump.h"
#include "gateway/store/secret_key.h"

static const char help[] =
    "Usage: smcgw restore [OPTION]... FILE\n\n"
    "Loads a backup into a new folder or an empty database, and brings its schema up to date.\n"
    "It never overwrites a centre's data. The key of its secrets is taken from FILE.key.\n\n"
    "Options:\n" DATABASE_TASK_OPTIONS_HELP "\nExample:\n"
    "  smcgw restore --dir /var/lib/smcgw /var/backups/smcgw.dump\n";

struct restoration {
    const char *path;
    int fd, applied;
    struct writer key; /* from beside the backup; empty if there is none */
};

static enum smc_err place_key(struct restoration *job, const struct config *config,
                              struct fault *fault)
{
    char *path = memory_format("%s/" STATE_SECRET_KEY_FILE, config->dir);
    enum smc_err err = SMC_OK;
    if (job->key.len && *config->dir && access(path, F_OK) != 0)
        err = file_write(path, writer_string(&job->key), 0600, fault);
    free(path);
    if (!err && (err = sealing_apply(config, false, fault)))
        fault_describe(fault, err, fault->field, "restored, but %s", fault->detail);
    return err;
}

static enum smc_err restore(void *arg, struct fault *fault)
{
    struct restoration *job = arg;
    bool holds_schema;
    enum smc_err err = store_holds_schema(process_config(), &holds_schema, fault);
    if (!err && holds_schema)
        return fault_set(fault, SMC_ERR_CONFLICT, NULL,
                         "the database already holds a centre; restore into a new folder or an "
                         "empty database");
    if (!err)
        err = postgres_client_restore(job->fd, fault);
    if (!err)
        err = store_holds_schema(process_config(), &holds_schema, fault);
    if (!err && !holds_schema)
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "%s was loaded, but it is not a centre's backup", job->path);
    if (!err)
        err = installation_migrate(process_config(), &job->applied, fault);
    return err ? err : place_key(job, process_config(), fault);
}

static enum smc_err run(struct restoration *job, const struct config_source *source,
                        struct fault *fault)
{
    job->fd = open(job->path, O_RDONLY | O_CLOEXEC);
    if (job->fd < 0)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "cannot read %s: %m", job->path);
    char *key_path = memory_format("%s.key", job->path);
    file_read(key_path, SECRET_KEY_TEXT_SIZE, &job->key, NULL);
    free(key_path);
    enum smc_err err = source->dir ? lock_make_dir(source->dir, fault) : SMC_OK;
    if (!err) {
        struct event_base *base =
            process_start_command("restore", source, PRIVILEGE_ERRAND | PRIVILEGE_FILLS_DIR, NULL);
        err = database_task_run(base, restore, job, fault);
        process_finish();
    }
    close(job->fd);
    writer_free(&job->key);
    return err;
}

int restore_command(int argc, char **argv)
{
    const struct database_task_options *options =
        database_task_read_options(argc, argv, help, true);
    struct fault fault;
    struct restoration job = { .path = options->file };
    if (run(&job, &options->config.source, &fault))
        return command_failed(&fault);
    if (options->json)
        printf("{\"migrations_applied\": %d}\n", job.applied);
    else
        printf("Restored from %s.\n", job.path);
    return EXIT_SUCCESS;
}
