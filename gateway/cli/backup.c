/* smcgw backup and smcgw restore: PostgreSQL's own programs, pointed at our database. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/config_options.h"
#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/process.h"
#include "gateway/cli/child.h"
#include "gateway/cli/command.h"
#include "gateway/cli/database_task.h"
#include "gateway/cli/lock.h"
#include "gateway/service/installation.h"
#include "gateway/store/dump.h"

enum { VARIABLES_MAX = 64, ARGUMENTS_MAX = 12, EXIT_NOT_FOUND = 127 };

static const char backup_help[] =
    "Usage: smcgw backup [OPTION]... FILE\n\n"
    "Writes the whole database, as it stands at one moment, to FILE. The centre may be running.\n"
    "An older FILE is replaced only once the new one is complete.\n\n"
    "Options:\n" CONFIG_OPTIONS_HELP "\nExample:\n"
    "  smcgw backup --dir /var/lib/smcgw /var/backups/smcgw.dump\n";

static const char restore_help[] =
    "Usage: smcgw restore [OPTION]... FILE\n\n"
    "Loads a backup into a new folder or an empty database, and brings its schema up to date.\n"
    "It never overwrites a centre's data.\n\n"
    "Options:\n" CONFIG_OPTIONS_HELP "\nExample:\n"
    "  smcgw restore --dir /var/lib/smcgw /var/backups/smcgw.dump\n";

/* The loop is not running, so Ctrl-C has to end us outright; the kernel then ends the child. */
static int await_child(pid_t pid)
{
    struct sigaction fatal = { .sa_handler = SIG_DFL }, on_interrupt, on_terminate;
    int status = -1;
    sigaction(SIGINT, &fatal, &on_interrupt);
    sigaction(SIGTERM, &fatal, &on_terminate);
    TEMP_FAILURE_RETRY(waitpid(pid, &status, 0));
    sigaction(SIGINT, &on_interrupt, NULL);
    sigaction(SIGTERM, &on_terminate, NULL);
    return status;
}

static enum smc_err judge(const char *name, int status, struct fault *fault)
{
    char cause[CHILD_STATUS_SIZE];
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NOT_FOUND)
        return fault_set(fault, SMC_ERR_NOT_FOUND, "postgres.programs",
                         "%s is missing: install postgresql-client, or set postgres.programs",
                         name);
    if (status != 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "%s failed (%s); nothing was changed", name,
                         child_describe_status(status, cause));
    return SMC_OK;
}

static int open_private_folder(const struct config *config)
{
    char *folder = memory_format("%s/" CONFIG_DATABASE_FOLDER, config->dir);
    int fd = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
    free(folder);
    return fd;
}

/* command[0] is a name on PATH or in postgres.programs. */
static enum smc_err run_client(const char *const *command, struct fault *fault)
{
    const struct config *config = process_config();
    const char *folder = config->postgres.programs;
    char *program = memory_format("%s%s%s", folder, *folder ? "/" : "", command[0]);
    const char *argv[ARGUMENTS_MAX] = { "/usr/bin/env", "--", program, "--no-password" };
    for (size_t i = 1; command[i]; i++)
        argv[3 + i] = command[i];

    struct writer text = { 0 };
    char *variables[VARIABLES_MAX] = { "PGTARGETSESSIONATTRS=read-write" };
    size_t count = 1;
    store_write_url_variables(config->database.url, &text);
    for (size_t at = 0; at < text.len && count < VARIABLES_MAX - 2; count++) {
        variables[count] = (char *)text.bytes + at;
        at += strlen(variables[count]) + 1;
    }
    /* The private socket's own path may be too long to connect to. */
    int socket_folder = config->private_database ? open_private_folder(config) : -1;
    if (socket_folder >= 0)
        variables[count] = "PGHOST=" CHILD_INHERITED_PATH;

    pid_t pid;
    struct child_plan plan = { .argv = argv,
                               .variables = variables,
                               .inherited_fd = socket_folder >= 0 ? &socket_folder : NULL,
                               .orphan_signal = SIGKILL };
    enum smc_err err = child_start(&plan, &pid, fault);
    if (socket_folder >= 0)
        close(socket_folder);
    writer_free(&text);
    free(program);
    return err ? err : judge(command[0], await_child(pid), fault);
}

static enum smc_err dump_to(const char *path, struct fault *fault)
{
    /* pg_dump keeps the mode of this file, and sees it onto the disk. */
    char *draft = memory_format("%s.XXXXXX", path);
    int fd = mkostemp(draft, O_CLOEXEC);
    enum smc_err err = SMC_OK;
    if (fd >= 0) {
        close(fd);
        err = run_client((const char *[]){ "pg_dump", "--format=custom", "--file", draft, NULL },
                         fault);
    }
    if (!err && (fd < 0 || !file_rename(draft, path)))
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot write %s: %m", path);
    if (err && fd >= 0)
        unlink(draft);
    free(draft);
    return err;
}

static enum smc_err back_up(void *path, struct fault *fault)
{
    bool holds_schema;
    enum smc_err err = store_holds_schema(process_config(), &holds_schema, fault);
    if (!err && !holds_schema)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "the database holds no centre to back up");
    return err ? err : dump_to(path, fault);
}

/* A mistyped --dir must not get a new database, nor a device be replaced by a file. */
static enum smc_err check_backup(const char *path, struct fault *fault)
{
    const struct config *config = process_config();
    struct stat existing;
    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
        return fault_set(fault, SMC_ERR_INVALID, NULL, "%s is not an ordinary file", path);
    if (!config->private_database)
        return SMC_OK;
    int fd = open_private_folder(config);
    if (fd < 0)
        return fault_set(fault, SMC_ERR_NOT_FOUND, "dir", "no database in %s: %m", config->dir);
    close(fd);
    return SMC_OK;
}

static enum smc_err restore(void *path, struct fault *fault)
{
    bool holds_schema;
    enum smc_err err = store_holds_schema(process_config(), &holds_schema, fault);
    if (!err && holds_schema)
        return fault_set(fault, SMC_ERR_CONFLICT, NULL,
                         "the database already holds a centre; restore into a new folder or an "
                         "empty database");
    /* Without --dbname it would print SQL. The variables say which database. */
    if (!err)
        err = run_client((const char *[]){ "pg_restore", "--dbname=application_name=pg_restore",
                                           "--single-transaction", "--no-owner", "--no-privileges",
                                           "--", path, NULL },
                         fault);
    if (!err)
        err = store_holds_schema(process_config(), &holds_schema, fault);
    if (!err && !holds_schema)
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "%s was loaded, but it is not a centre's backup", (const char *)path);
    return err ? err : installation_migrate(process_config(), &(int){ 0 }, fault);
}

static int run(int argc, char **argv, bool restoring)
{
    struct fault fault;
    const char *dir;
    int exit_code;
    if (!database_task_options(argc, argv, restoring ? restore_help : backup_help, &dir,
                               &exit_code))
        return exit_code;
    if (optind != argc - 1)
        return command_misused(argv[0], "takes one FILE");
    char *path = argv[optind];

    enum smc_err err = SMC_OK;
    if (restoring && access(path, R_OK) != 0)
        err = fault_set(&fault, SMC_ERR_NOT_FOUND, NULL, "cannot read %s: %m", path);
    else if (restoring && dir)
        err = lock_make_dir(dir, &fault);
    if (err)
        return command_failed(&fault);

    /* getopt_long has moved FILE to the end. */
    struct event_base *base = process_start(restoring ? "restore" : "backup", argc - 1, argv);
    if (!restoring)
        err = check_backup(path, &fault);
    if (!err)
        err = database_task_run(base, restoring ? restore : back_up, path, &fault);
    process_finish();
    if (err)
        return command_failed(&fault);
    printf("%s %s.\n", restoring ? "Restored from" : "Backed up to", path);
    return EXIT_SUCCESS;
}

int backup_command(int argc, char **argv)
{
    return run(argc, argv, false);
}

int restore_command(int argc, char **argv)
{
    return run(argc, argv, true);
}
