#include "gateway/cli/cluster.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <libgen.h>
#include <pwd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/file.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/cli/lock.h"
#include "gateway/config/state_files.h"

enum { EARLIER_SERVER_MS = 20000, LOG_MAX_LEN = 8 << 20, WALK_DESCRIPTORS = 16 };

/* Where Debian, Red Hat and the others put them; %s is the major version. */
static const char *const program_folders[] = { "/usr/lib/postgresql/%s/bin", "/usr/pgsql-%s/bin",
                                               "/usr/local/pgsql/bin", "/usr/bin" };

static bool find_newest(const char *folder, const char *version, char out[PATH_MAX])
{
    const char *slot = strstr(folder, "%s");
    char *pattern =
        slot ? memory_format("%.*s%s%s/initdb", (int)(slot - folder), folder, version, slot + 2)
             : memory_format("%s/initdb", folder);
    glob_t found = { 0 };
    *out = '\0';
    glob(pattern, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *candidate = dirname(found.gl_pathv[i]);
        if (strverscmp(candidate, out) > 0)
            text_copy(out, PATH_MAX, candidate);
    }
    globfree(&found);
    free(pattern);
    return *out;
}

/* version is that of the cluster, or NULL for a new one. */
static enum smc_err find_programs(struct cluster *cluster, const char *chosen, const char *version,
                                  struct fault *fault)
{
    if (*chosen && !realpath(chosen, cluster->programs))
        return fault_set(fault, SMC_ERR_NOT_FOUND, "postgres.programs", "postgres.programs: %s: %m",
                         chosen);
    if (*chosen)
        return SMC_OK;
    for (size_t i = 0; i < COUNT_OF(program_folders); i++)
        if (find_newest(program_folders[i], version ? version : "*", cluster->programs))
            return SMC_OK;
    return fault_set(fault, SMC_ERR_NOT_FOUND, "postgres.programs",
                     "the PostgreSQL server is missing: install the package postgresql%s%s, or set "
                     "postgres.programs or database.url",
                     version ? "-" : "", version ? version : "");
}

/* Root lends the folder to the user postgres. A folder that someone else made stays theirs. */
static enum smc_err claim_folder(struct cluster *cluster, struct fault *fault)
{
    struct stat folder;
    if ((mkdir(cluster->folder, 0700) != 0 && errno != EEXIST) ||
        stat(cluster->folder, &folder) != 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot make %s: %m", cluster->folder);
    cluster->switches_user = geteuid() == 0;
    cluster->user = (struct child_user){ folder.st_uid, folder.st_gid };
    if (!cluster->switches_user && folder.st_uid != geteuid())
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL,
                         "%s belongs to another user; run as that user or as root",
                         cluster->folder);
    if (folder.st_uid == 0) {
        const struct passwd *account = getpwnam("postgres");
        if (!account)
            return fault_set(fault, SMC_ERR_NOT_FOUND, NULL,
                             "PostgreSQL cannot run as root, and there is no user postgres; "
                             "install the package postgresql, or run as another user");
        if (access(cluster->data, F_OK) == 0)
            return fault_set(fault, SMC_ERR_FORBIDDEN, NULL,
                             "PostgreSQL cannot use files that belong to root; run chown -R "
                             "postgres: %s",
                             cluster->folder);
        cluster->user = (struct child_user){ account->pw_uid, account->pw_gid };
        if (chown(cluster->folder, account->pw_uid, account->pw_gid) != 0)
            return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot give %s to postgres: %m",
                             cluster->folder);
    }
    /* The socket asks for no password, so this mode is all that guards it. */
    if (chmod(cluster->folder, 0700) != 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot protect %s: %m", cluster->folder);
    return SMC_OK;
}

static enum smc_err lock_folder(const struct cluster *cluster, int64_t wait_ms, int *fd,
                                struct fault *fault)
{
    *fd = open(cluster->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (*fd < 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot open %s: %m", cluster->folder);
    if (lock_descriptor(*fd, wait_ms))
        return SMC_OK;
    close(*fd);
    return fault_set(fault, SMC_ERR_CONFLICT, NULL, "an earlier PostgreSQL still uses %s",
                     cluster->folder);
}

static bool works_in_data(long pid, const struct stat *data)
{
    char path[64];
    struct stat current;
    TEXT_FORMAT(path, "/proc/%ld/cwd", pid);
    return stat(path, &current) == 0 && data->st_dev == current.st_dev &&
           data->st_ino == current.st_ino;
}

/* A server that somebody started by hand holds no lock, but it works in the data folder. Only its
 * own user is sure to see that. A child looks, since a change of user, however short, would make
 * this process outlive the parent that it was told to end with. */
static bool is_foreign_server(const struct cluster *cluster, long pid)
{
    struct stat data;
    if (pid == 0 || stat(cluster->data, &data) != 0)
        return false;
    if (!cluster->switches_user)
        return works_in_data(pid, &data);
    int status = 0;
    pid_t looker = fork();
    if (looker == 0)
        _exit(child_become(&cluster->user) && !works_in_data(pid, &data));
    if (looker > 0)
        TEMP_FAILURE_RETRY(waitpid(looker, &status, 0));
    return status == 0; /* in doubt, PostgreSQL judges for itself */
}

/* PostgreSQL would take a reused process id, or a zombie, for a running server. */
static void remove_stale_pid_files(const struct cluster *cluster, int folder_fd)
{
    char *path = memory_format("%s/postmaster.pid", cluster->data);
    struct writer text = { 0 };
    file_read(path, PATH_MAX, &text, NULL);
    if (!is_foreign_server(cluster, labs(strtol(writer_string(&text), NULL, 10)))) {
        unlinkat(folder_fd, "data/postmaster.pid", 0);
        unlinkat(folder_fd, ".s.PGSQL.5432.lock", 0);
    }
    writer_free(&text);
    free(path);
}

static int open_log(const struct cluster *cluster)
{
    struct stat log;
    if (stat(cluster->log, &log) == 0 && log.st_size > LOG_MAX_LEN) {
        char *older = memory_format("%s.1", cluster->log);
        rename(cluster->log, older);
        free(older);
    }
    return open(cluster->log, O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0600);
}

enum smc_err cluster_start_program(const struct cluster *cluster, const char *name,
                                   const char **argv, pid_t *pid, struct fault *fault)
{
    static const char *const environment[] = { "PATH=/usr/bin:/bin", "LC_ALL=C", "TZ=UTC", NULL };
    int folder_fd;
    enum smc_err err = lock_folder(cluster, 0, &folder_fd, fault);
    if (err)
        return err;
    remove_stale_pid_files(cluster, folder_fd);

    char *program = memory_format("%s/%s", cluster->programs, name);
    int log_fd = open_log(cluster);
    argv[0] = program;
    struct child_plan plan = { .argv = argv,
                               .environment = environment,
                               .user = cluster->switches_user ? &cluster->user : NULL,
                               .leaves_folder = true,
                               .output_fd = &log_fd,
                               .error_fd = &log_fd,
                               .inherited_fd = &folder_fd,
                               /* SIGQUIT has the server end its own children. */
                               .orphan_signal = text_equal(name, "postgres") ? SIGQUIT : SIGKILL };
    if (log_fd < 0) {
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot write %s: %m", cluster->log);
    } else {
        err = child_start(&plan, pid, fault);
        close(log_fd);
    }
    argv[0] = NULL;
    free(program);
    close(folder_fd);
    return err;
}

void cluster_quote_log(const struct cluster *cluster, struct fault *fault)
{
    struct writer log = { 0 };
    const char *last = "", *last_error = NULL;
    file_read(cluster->log, 2 * LOG_MAX_LEN, &log, NULL);
    for (char *rest = writer_string(&log); rest;) {
        const char *line = strsep(&rest, "\n");
        const char *marks[] = { strstr(line, "FATAL:"), strstr(line, "PANIC:"),
                                strstr(line, "error:") };
        for (size_t i = 0; i < COUNT_OF(marks); i++)
            last_error = marks[i] ? marks[i] : last_error;
        last = *line ? line : last;
    }
    fault_describe(fault, fault->code, NULL, "%s: %.160s; see %s", fault->detail,
                   last_error ? last_error : last, cluster->log);
    writer_free(&log);
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *walk)
{
    (void)info, (void)type, (void)walk;
    return remove(path);
}

static enum smc_err run_initdb(const struct cluster *cluster, struct fault *fault)
{
    static const char target[] = "--pgdata=" CLUSTER_FOLDER "/new";
    const char *argv[] = { NULL,
                           target,
                           "--username=smcgw",
                           "--auth-local=trust",
                           "--auth-host=reject",
                           "--encoding=UTF8",
                           "--locale=C.UTF-8",
                           "--lc-collate=C",
                           "--data-checksums",
                           NULL };
    pid_t pid;
    int status;
    char cause[CHILD_STATUS_SIZE];
    enum smc_err err = cluster_start_program(cluster, "initdb", argv, &pid, fault);
    if (err)
        return err;
    if (TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)) < 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot wait for initdb: %m");
    if (status == 0)
        return SMC_OK;
    fault_describe(fault, SMC_ERR_SYSTEM, NULL, "initdb failed (%s)",
                   child_describe_status(status, cause));
    cluster_quote_log(cluster, fault);
    return SMC_ERR_SYSTEM;
}

static enum smc_err create(const struct cluster *cluster, struct fault *fault)
{
    log_info("creating the database", LOG_TEXT("folder", cluster->folder));
    char *draft = memory_format("%s/new", cluster->folder);
    nftw(draft, remove_entry, WALK_DESCRIPTORS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    enum smc_err err = run_initdb(cluster, fault);
    if (!err && !file_rename(draft, cluster->data))
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot make %s: %m", cluster->data);
    free(draft);
    return err;
}

/* A data folder without its version is damaged, and is never replaced by an empty one. */
static enum smc_err adopt(struct cluster *cluster, const char *programs, struct fault *fault)
{
    char *path = memory_format("%s/PG_VERSION", cluster->data);
    struct writer version = { 0 };
    enum smc_err err = file_read(path, 16, &version, fault);
    if (err)
        fault_describe(fault, err, NULL, "the database is damaged: %s", fault->detail);
    else
        err = find_programs(cluster, programs, text_trim(writer_string(&version)), fault);
    writer_free(&version);
    free(path);
    return err;
}

enum smc_err cluster_prepare(struct cluster *cluster, const struct config *config,
                             struct fault *fault)
{
    if (!TEXT_FORMAT(cluster->folder, "%s/" CONFIG_DATABASE_FOLDER, config->dir) ||
        !TEXT_FORMAT(cluster->data, "%s/data", cluster->folder) ||
        !TEXT_FORMAT(cluster->log, "%s/" STATE_DATABASE_LOG, config->dir))
        return fault_set(fault, SMC_ERR_TOO_LONG, "dir", "the path of --dir is too long");

    int folder_fd;
    enum smc_err err = claim_folder(cluster, fault);
    if (!err)
        err = lock_folder(cluster, EARLIER_SERVER_MS, &folder_fd, fault);
    if (err)
        return err;
    close(folder_fd);

    if (access(cluster->data, F_OK) == 0)
        return adopt(cluster, config->postgres.programs, fault);
    err = find_programs(cluster, config->postgres.programs, NULL, fault);
    return err ? err : create(cluster, fault);
}
