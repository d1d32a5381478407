/* smcgw migrate */
#include <stdio.h>
#include <stdlib.h>

#include "gateway/base/config_options.h"
#include "gateway/base/process.h"
#include "gateway/cli/command.h"
#include "gateway/cli/database_task.h"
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
    return installation_migrate(process_config(), applied, fault);
}

int migrate_command(int argc, char **argv)
{
    int exit_code;
    if (!database_task_options(argc, argv, help, &(const char *){ NULL }, &exit_code))
        return exit_code;
    if (optind < argc)
        return command_misused(argv[0], "takes only options");

    struct fault fault;
    int applied = 0;
    enum smc_err err =
        database_task_run(process_start("migrate", argc, argv), migrate, &applied, &fault);
    process_finish();
    if (err)
        return command_failed(&fault);
    printf("The schema is up to date. Migrations applied: %d.\n", applied);
    return EXIT_SUCCESS;
}
