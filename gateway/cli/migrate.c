/* smcgw migrate */
#include <stdio.h>
#include <stdlib.h>

#include "gateway/admin/installation.h"
#include "gateway/admin/sealing.h"
#include "gateway/cli/command.h"
#include "gateway/cli/database_task.h"
#include "gateway/process/privilege.h"
#include "gateway/process/process.h"

static const char help[] =
    "Usage: smcgw migrate [OPTION]...\n\n"
    "Brings the database's schema up to date, as `smcgw up` does when it starts. A private\n"
    "database that is not running is started for the time that this takes.\n\n"
    "Options:\n" DATABASE_TASK_OPTIONS_HELP
    "  --forget-secrets         when their key is lost for good: clear the passwords of links and\n"
    "                           providers, remove SIP logins, and renew the signing secrets\n"
    "\nExamples:\n"
    "  smcgw migrate --dir /var/lib/smcgw\n"
    "  smcgw migrate --set database.url=env:DATABASE_URL\n";

struct migration {
    bool forget_secrets;
    int applied;
    size_t forgotten;
};

static enum smc_err migrate(void *arg, struct fault *fault)
{
    struct migration *job = arg;
    const struct config *config = process_config();
    enum smc_err err = installation_migrate(config, &job->applied, fault);
    if (!err && job->forget_secrets)
        err = sealing_forget(config, &job->forgotten, fault);
    return err ? err : sealing_apply(config, false, fault);
}

int migrate_command(int argc, char **argv)
{
    const struct database_task_options *options =
        database_task_read_options(argc, argv, help, false);
    struct fault fault;
    struct migration job = { .forget_secrets = options->forget_secrets };
    struct event_base *base = process_start_command("migrate", &options->config.source,
                                                    PRIVILEGE_ERRAND | PRIVILEGE_FILLS_DIR, NULL);
    enum smc_err err = database_task_run(base, migrate, &job, &fault);
    process_finish();
    if (err)
        return command_failed(&fault);
    printf(options->json ? "{\"migrations_applied\": %d}\n"
                         : "The schema is up to date. Migrations applied: %d.\n",
           job.applied);
    if (job.forget_secrets)
        fprintf(stderr, "Secrets forgotten: %zu. Set them again.\n", job.forgotten);
    return EXIT_SUCCESS;
}
