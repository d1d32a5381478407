#include "gateway/cli/database_task.h"

#include <stdio.h>
#include <stdlib.h>

#include "gateway/cli/command.h"
#include "gateway/cli/lock.h"
#include "gateway/cli/postgres.h"
#include "gateway/process/process.h"

struct errand {
    database_task *task;
    void *arg;
    bool begun;
};

bool database_task_read_options(struct database_task_options *options, int argc, char **argv,
                                int *exit_code)
{
    static const struct option table[] = { CONFIG_LONG_OPTIONS,
                                           { "json", no_argument, NULL, 'j' },
                                           { "help", no_argument, NULL, 'h' },
                                           { 0 } };
    for (int option; (option = getopt_long(argc, argv, "h", table, NULL)) != -1;) {
        if (option == 'h') {
            fputs(options->help, stdout);
            *exit_code = EXIT_SUCCESS;
            return false;
        }
        options->json |= option == 'j';
        if (option != 'j' && !config_options_take(&options->config, option, optarg)) {
            *exit_code = command_misused(argv[0], NULL);
            return false;
        }
    }
    if (argc - optind != options->takes_file) {
        *exit_code =
            command_misused(argv[0], options->takes_file ? "takes one FILE" : "takes only options");
        return false;
    }
    options->file = argv[optind];
    return true;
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
