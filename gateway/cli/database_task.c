#include "gateway/cli/database_task.h"

#include "gateway/cli/lock.h"
#include "gateway/cli/postgres.h"
#include "gateway/process/process.h"

struct errand {
    database_task *task;
    void *arg;
    bool begun;
};

const struct database_task_options *database_task_read_options(int argc, char **argv,
                                                               const char *help, bool takes_file)
{
    static struct database_task_options options;
    const struct option_row rows[] = { CONFIG_OPTIONS(&options.config),
                                       { "json", .flag = &options.json },
                                       { takes_file ? NULL : "forget-secrets",
                                         .flag = &options.forget_secrets },
                                       { 0 } };
    struct arguments rest = options_read(argc, argv, help, rows);
    if (rest.count != takes_file)
        options_refuse(takes_file ? "takes one FILE" : "takes only options");
    options.file = rest.items[0];
    return &options;
}

static enum smc_err begin(void *arg, struct fault *fault)
{
    struct errand *errand = arg;
    errand->begun = true;
    process_quit();
    return errand->task(errand->arg, fault);
}

static enum smc_err run_with_own_server(struct event_base *base, struct errand *errand,
                                        struct fault *fault)
{
    struct cluster cluster;
    struct supervisor *supervisor;
    enum smc_err err = supervisor_new(base, &supervisor, fault);
    if (err)
        return err;
    err = postgres_supervise(&cluster, supervisor, fault);
    if (!err) {
        supervisor_when_ready(supervisor, begin, errand);
        err = supervisor_run(supervisor, fault);
    }
    supervisor_stop(supervisor);
    supervisor_free(supervisor);
    if (!err && !errand->begun)
        return fault_set(fault, SMC_ERR_UNAVAILABLE, NULL, "interrupted; nothing was changed");
    return err;
}

enum smc_err database_task_run(struct event_base *base, database_task *task, void *arg,
                               struct fault *fault)
{
    const struct config *config = process_config();
    if (!*config->database.url)
        return fault_set(fault, SMC_ERR_INVALID, "database.url",
                         "which database? Give --dir, or set database.url");
    if (config->private_database) {
        enum smc_err err = lock_dir(config->dir, fault);
        if (err != SMC_ERR_CONFLICT)
            return err ? err
                       : run_with_own_server(base, &(struct errand){ task, arg, false }, fault);
    }
    return task(arg, fault);
}
