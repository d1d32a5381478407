/* smcgw backup. A child leaves root and reads the database, while this process keeps the right to
 * the file's folder: it names the file once that is complete, and otherwise removes it. */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/admin/sealing.h"
#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/cli/child.h"
#include "gateway/cli/command.h"
#include "gateway/cli/database_task.h"
#include "gateway/cli/postgres_client.h"
#include "gateway/process/privilege.h"
#include "gateway/process/process.h"
#include "gateway/store/dump.h"
#include "gateway/store/secret_key.h"

static const char help[] =
    "Usage: smcgw backup [OPTION]... FILE\n\n"
    "Writes the whole database, as it stands at one moment, to FILE. The centre may be running.\n"
    "An older FILE is replaced only once the new one is complete. The centre's secret.key is\n"
    "copied to FILE.key; keep that apart from FILE. A key in database.secret_key is not copied.\n\n"
    "Options:\n" DATABASE_TASK_OPTIONS_HELP "\nExample:\n"
    "  smcgw backup --dir /var/lib/smcgw /var/backups/smcgw.dump\n";

struct outputs {
    int dump_fd;
    int key_pipe[2]; /* from the child; a key fits in its buffer */
};

/* A backup cannot be used in full without the key, so one that was not copied is never passed over.
 */
static void tell_uncopied_key(enum key_place place)
{
    if (place == KEY_IN_SETTING)
        fputs("The backup's secrets are encrypted, and their key was not copied. Keep the value of "
              "database.secret_key, or the file that it names: a restore needs it.\n",
              stderr);
    else if (place == KEY_MISSING)
        fputs("Warning: the backup's secrets are encrypted, and their key is missing here. Find "
              "and keep "
              "the centre's secret.key or database.secret_key: a restore needs it.\n",
              stderr);
}

static enum smc_err dump(void *arg, struct fault *fault)
{
    const struct outputs *outputs = arg;
    struct writer key = { 0 };
    bool holds_schema;
    enum smc_err err = store_holds_schema(process_config(), &holds_schema, fault);
    if (!err && !holds_schema)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "the database holds no centre to back up");
    if (!err)
        err = postgres_client_dump(outputs->dump_fd, fault);
    if (!err)
        tell_uncopied_key(sealing_copy_key(process_config(), &key));
    if (key.len && write(outputs->key_pipe[1], key.bytes, key.len) < 0)
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot pass on the key: %m");
    writer_free(&key);
    return err;
}

/* A mistyped --dir must not get a new database. */
static enum smc_err check_dir(const struct config *config, struct fault *fault)
{
    enum smc_err err = SMC_OK;
    char *folder = memory_format("%s/" CONFIG_DATABASE_FOLDER, config->dir);
    if (config->private_database && access(folder, F_OK) != 0)
        err = fault_set(fault, SMC_ERR_NOT_FOUND, "dir", "no database in %s: %m", config->dir);
    free(folder);
    return err;
}

/* Returns the exit code. */
static int read_database(const struct config_source *source, struct outputs *outputs)
{
    struct fault fault;
    struct event_base *base = process_start_command("backup", source, PRIVILEGE_ERRAND, NULL);
    enum smc_err err = check_dir(process_config(), &fault);
    if (!err)
        err = database_task_run(base, dump, outputs, &fault);
    process_finish();
    return err ? command_failed(&fault) : EXIT_SUCCESS;
}

/* Returns the child's status, or -1. A signal to stop is passed on to it, and is left pending here
 * for when the caller unblocks it. */
static int await_reader(pid_t pid, const sigset_t *awaited)
{
    int status = -1, stop = 0;
    while (waitpid(pid, &status, WNOHANG) == 0) {
        int number = sigwaitinfo(awaited, NULL);
        if (number > 0 && number != SIGCHLD)
            kill(pid, stop = number);
    }
    if (stop)
        raise(stop);
    return status;
}

/* The fault is left empty when the child has given its own. */
static enum smc_err finish(int status, int fd, const char *draft, const char *path,
                           struct fault *fault)
{
    char cause[CHILD_STATUS_SIZE];
    if (status > 0 && WIFEXITED(status))
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "%s", "");
    if (status > 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "interrupted (%s); nothing was changed",
                         child_describe_status(status, cause));
    if (status < 0 || fsync(fd) != 0 || !file_rename(draft, path))
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot write %s: %m", path);
    return SMC_OK;
}

static enum smc_err fill(const struct config_source *source, struct outputs *outputs,
                         const char *draft, const char *path, struct fault *fault)
{
    sigset_t awaited, before;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    sigaddset(&awaited, SIGINT);
    sigaddset(&awaited, SIGTERM);
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, it would never come */
    signal(SIGHUP, SIG_IGN);
    sigprocmask(SIG_BLOCK, &awaited, &before);
    pid_t pid = fork();
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        sigprocmask(SIG_SETMASK, &before, NULL);
        exit(read_database(source, outputs));
    }
    enum smc_err err =
        finish(pid < 0 ? -1 : await_reader(pid, &awaited), outputs->dump_fd, draft, path, fault);
    if (err)
        unlink(draft);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return err;
}

static enum smc_err save_key(int fd, const char *path, bool *saved, struct fault *fault)
{
    char key[SECRET_KEY_TEXT_SIZE + 1] = "";
    *saved = read(fd, key, sizeof key - 1) > 0;
    char *key_path = memory_format("%s.key", path);
    enum smc_err err = *saved ? file_write(key_path, key, 0600, fault) : SMC_OK;
    free(key_path);
    return err;
}

static enum smc_err back_up(const struct config_source *source, const char *path, off_t *size,
                            bool *with_key, struct fault *fault)
{
    struct stat existing;
    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
        return fault_set(fault, SMC_ERR_INVALID, NULL, "%s is not an ordinary file", path);
    char draft[PATH_MAX];
    if (!TEXT_FORMAT(draft, "%s.XXXXXX", path))
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "the file's path is too long");
    struct outputs outputs;
    if (pipe2(outputs.key_pipe, O_CLOEXEC | O_NONBLOCK) != 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot make a pipe: %m");
    int fd = outputs.dump_fd = mkostemp(draft, O_CLOEXEC);
    enum smc_err err;
    if (fd < 0)
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot write %s: %m", path);
    else
        err = fill(source, &outputs, draft, path, fault);
    if (!err) {
        *size = lseek(fd, 0, SEEK_END);
        err = save_key(outputs.key_pipe[0], path, with_key, fault);
    }
    if (fd >= 0)
        close(fd);
    close(outputs.key_pipe[0]);
    close(outputs.key_pipe[1]);
    return err;
}

int backup_command(int argc, char **argv)
{
    const struct database_task_options *options =
        database_task_read_options(argc, argv, help, true);
    struct fault fault;
    off_t size = 0;
    bool with_key = false;
    if (back_up(&options->config.source, options->file, &size, &with_key, &fault))
        return *fault.detail ? command_failed(&fault) : EXIT_FAILURE;
    if (options->json)
        printf("{\"bytes\": %lld}\n", (long long)size);
    else
        printf("Backed up to %s.\n", options->file);
    if (with_key && !options->json)
        printf("The key of its secrets is in %s.key. Keep it safe, and apart.\n", options->file);
    return EXIT_SUCCESS;
}
