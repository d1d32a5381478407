/* smcgw migrate */
#include <stdio.h>
#include <stdlib.h>

#include "gateway/base/config_options.h"
#include "gateway/base/process.h"
#include "gateway/cli/command.h"
#include "gateway/cli/lock.h"
#include "gateway/cli/postgres.h"
#include "gateway/service/installation.h"

static const char help[] =
    "Usage: smcgw migrate [OPTION]...\n\n"
    "Brings the database's schema up to date, as `smcgw up` does when it starts. A private\n"
    "database that is not running is started for the time that this takes.\n\n"
    "Options:\n" CONFIG_OPTIONS_HELP "\nExamples:\n"
    "  smcgw migrate --dir /var/lib/smcgw\n"
    "  smcgw migrate --set database.url=env:DATABASE_URL\n";

static enum smc_err migrate(void *applied, struct fault *fault)
{
    process_quit();
    return installation_migrate(process_config(), applied, fault);
}

static enum smc_err migrate_with_own_server(struct event_base *base, int *applied,
                                            struct fault *fault)
{
    struct cluster cluster;
    struct supervisor *supervisor;
    enum smc_err err = supervisor_new(base, &supervisor, fault);
    if (err)
        return err;
    err = postgres_supervise(&cluster, supervisor, fault);
    if (!err) {
        supervisor_when_ready(supervisor, migrate, applied);
        err = supervisor_run(supervisor, fault);
    }
    supervisor_stop(supervisor);
    supervisor_free(supervisor);
    if (!err && *applied < 0)
        return fault_set(fault, SMC_ERR_UNAVAILABLE, NULL, "interrupted; nothing was changed");
    return err;
}

static enum smc_err run(struct event_base *base, int *applied, struct fault *fault)
{
    const struct config *config = process_config();
    if (!*config->database.url)
        return fault_set(fault, SMC_ERR_INVALID, "database.url",
                         "which database? Give --dir, or set database.url");
    if (config->private_database) {
        enum smc_err err = lock_dir(config->dir, fault);
        if (err != SMC_ERR_CONFLICT)
            return err ? err : migrate_with_own_server(base, applied, fault);
    }
    return migrate(applied, fault);
}

int migrate_command(int argc, char **argv)
{
    static const struct option table[] = { CONFIG_LONG_OPTIONS,
                                           { "help", no_argument, NULL, 'h' },
                                           { 0 } };
    for (int option; (option = getopt_long(argc, argv, "h", table, NULL)) != -1;) {
        if (option == '?')
            return command_misused(argv[0], NULL);
        if (option == 'h') {
            fputs(help, stdout);
            return EXIT_SUCCESS;
        }
    }
    if (optind < argc)
        return command_misused(argv[0], "takes only options");

    struct fault fault;
    int applied = -1;
    enum smc_err err = run(process_start("migrate", argc, argv), &applied, &fault);
    process_finish();
    if (err)
        return command_failed(&fault);
    printf("The schema is up to date. Migrations applied: %d.\n", applied);
    return EXIT_SUCCESS;
}
