/* smcgw migrate */
#include <stdio.h>
#include <stdlib.h>

#include "gateway/admin/installation.h"
#include "gateway/cli/command.h"
#include "gateway/cli/database_task.h"
#include "gateway/process/privilege.h"
#include "gateway/process/process.h"

static const char help[] =
    "Usage: smcgw migrate [OPTION]...\n\n"
    "Brings the database's schema up to date, as `smcgw up` does when it starts. A private\n"
    "database that is not running is started for the time that this takes.\n\n"
    "Options:\n" DATABASE_TASK_OPTIONS_HELP "\nExamples:\n"
    "  smcgw migrate --dir /var/lib/smcgw\n"
    "  smcgw migrate --set database.url=env:DATABASE_URL\n";

static enum smc_err migrate(void *applied, struct fault *fault)
{
    return installation_migrate(process_config(), applied, fault);
}

int migrate_command(int argc, char **argv)
{
    const struct database_task_options *options =
        database_task_read_options(argc, argv, help, false);
    struct fault fault;
    int applied = 0;
    struct event_base *base = process_start_command("migrate", &options->config.source,
                                                    PRIVILEGE_ERRAND | PRIVILEGE_FILLS_DIR, NULL);
    enum smc_err err = database_task_run(base, migrate, &applied, &fault);
    process_finish();
    if (err)
        return command_failed(&fault);
    printf(options->json ? "{\"migrations_applied\": %d}\n"
                         : "The schema is up to date. Migrations applied: %d.\n",
           applied);
    return EXIT_SUCCESS;
}
