#include "gateway/cli/postgres_client.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/cli/child.h"
#include "gateway/process/process.h"
#include "gateway/store/dump.h"

enum { VARIABLES_MAX = 64, ARGUMENTS_MAX = 12, EXIT_NOT_FOUND = 127 };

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

/* command[0] is a name on PATH or in postgres.programs. plan has only its input or output. */
static enum smc_err run_client(const char *const *command, struct child_plan plan,
                               struct fault *fault)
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
    plan.argv = argv;
    plan.variables = variables;
    plan.inherited_fd = socket_folder >= 0 ? &socket_folder : NULL;
    plan.leaves_folder = config->private_database && (!*folder || *folder == '/');
    plan.orphan_signal = SIGKILL;
    enum smc_err err = child_start(&plan, &pid, fault);
    if (socket_folder >= 0)
        close(socket_folder);
    writer_free(&text);
    free(program);
    return err ? err : judge(command[0], await_child(pid), fault);
}

enum smc_err postgres_client_dump(int fd, struct fault *fault)
{
    return run_client((const char *[]){ "pg_dump", "--format=custom", NULL },
                      (struct child_plan){ .output_fd = &fd }, fault);
}

enum smc_err postgres_client_restore(int fd, struct fault *fault)
{
    /* Without --dbname it would print SQL. The variables say which database. */
    return run_client((const char *[]){ "pg_restore", "--dbname=application_name=pg_restore",
                                        "--single-transaction", "--no-owner", "--no-privileges",
                                        NULL },
                      (struct child_plan){ .input_fd = &fd }, fault);
}
