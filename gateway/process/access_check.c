#include "gateway/process/access_check.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/config/state_files.h"
#include "gateway/config/table.h"
#include "gateway/process/sibling.h"

enum { FULL_USE = R_OK | W_OK | X_OK };

/* All of it lives in the child, whose end frees it. */
struct access_check {
    const struct identity *user;
    const struct config *config;
    bool gets_dir;
    struct need {
        const char *path;
        int mode;
    } * needs;
    size_t count;
};

static bool is_in_dir(const struct access_check *check, const char *path)
{
    const char *dir = check->config->dir;
    return *dir && text_starts_with(path, dir) && strchr("/", path[strlen(dir)]);
}

/* What root does not find either is no obstacle. Returns whether it is there. */
static bool need(struct access_check *check, const char *path, int mode)
{
    if (access(path, F_OK) != 0)
        return false;
    if (check->gets_dir && mode != F_OK && is_in_dir(check, path))
        return true;
    check->needs = memory_resize(check->needs, check->count + 1, sizeof(struct need));
    check->needs[check->count++] = (struct need){ memory_text(path), mode };
    return true;
}

/* A relative path is under --dir. What is not there yet will be made in the folder above it. */
static void need_to_write(struct access_check *check, const char *name, int mode)
{
    const char *dir = check->config->dir;
    char *path = *name == '/' || !*dir ? memory_text(name) : memory_format("%s/%s", dir, name);
    if (!need(check, path, mode))
        need(check, dirname(path), W_OK | X_OK);
    free(path);
}

static void need_state(struct access_check *check)
{
    const struct config *config = check->config;
    if (*config->dir) {
        need(check, config->dir, F_OK);
        need(check, config->dir, FULL_USE);
        need_to_write(check, STATE_PID_FILE, R_OK | W_OK);
        need_to_write(check, STATE_CREDENTIALS_FILE, R_OK);
    }
    if (config->private_database) {
        need_to_write(check, CONFIG_DATABASE_FOLDER, FULL_USE);
        need_to_write(check, STATE_DATABASE_LOG, W_OK);
    }
    if (config->loop.enabled)
        need_to_write(check, config->loop.socket, W_OK);
    if (*config->sim.modem)
        need_to_write(check, config->sim.modem, R_OK | W_OK);
    if (*config->recording.folder)
        need_to_write(check, config->recording.folder, FULL_USE);
}

/* Any setting that names a file counts, so that a new one cannot be forgotten here. */
static void need_to_read(void *check, const char *text)
{
    need(check, text, R_OK);
}

static void need_on_path(struct access_check *check, const char *program)
{
    char *folders = memory_text(getenv("PATH"));
    bool found = false;
    for (char *rest = folders; rest && !found;) {
        char *path = memory_format("%s/%s", strsep(&rest, ":"), program);
        found = need(check, path, X_OK);
        free(path);
    }
    free(folders);
}

/* The speech engine's arguments may name files too, such as a voice. */
static void need_programs(struct access_check *check)
{
    char *sibling = process_sibling_path("north");
    need(check, sibling, X_OK);
    free(sibling);

    char *command = memory_text(check->config->speech.engine), *rest;
    const char *word = strtok_r(command, " ", &rest);
    if (word && strchr(word, '/'))
        need(check, word, X_OK);
    else if (word)
        need_on_path(check, word);
    while ((word = strtok_r(NULL, " ", &rest)))
        need(check, strchr(word, '=') ? strchr(word, '=') + 1 : word, R_OK);
    free(command);
}

static void list_needs(struct access_check *check)
{
    const char *supervisor = getenv("NOTIFY_SOCKET");
    need_programs(check);
    need_state(check);
    config_visit_texts(check->config, need_to_read, check);
    if (supervisor)
        need(check, supervisor, W_OK);
    for (size_t i = 0; i < check->config->modem.count; i++)
        if (*check->config->modem.items[i].device == '/')
            need(check, check->config->modem.items[i].device, R_OK | W_OK);
    if (check->config->span.count) {
        need(check, IDENTITY_DAHDI_CONTROL, R_OK | W_OK);
        need(check, IDENTITY_DAHDI_CHANNEL, R_OK | W_OK);
    }
}

static void describe(const struct access_check *check, const struct need *unmet,
                     struct obstacle *obstacle)
{
    const char *name = check->user->name;
    TEXT_FORMAT(obstacle->reason, "the user %s cannot use %s", name, unmet->path);
    if (access(unmet->path, F_OK) != 0)
        TEXT_FORMAT(obstacle->remedy, "Move it, or let %s through the folders above it.", name);
    else if (is_in_dir(check, unmet->path))
        TEXT_FORMAT(obstacle->remedy,
                    "If the folder is the centre's alone, stop it and run: chown -R %s: %s", name,
                    check->config->dir);
    else
        TEXT_FORMAT(obstacle->remedy, "Let %s use it, by its owner, group or mode.", name);
}

/* Over a Unix socket the server may go by our user, whatever password we give. */
static bool is_over_a_network(const char *url, const char *uri_host)
{
    const char *given = strstr(url, "host=");
    const char *host = given ? given + strlen("host=") : uri_host ? uri_host : getenv("PGHOST");
    if (host && *host == '\'')
        host++;
    return strstr(url, "hostaddr=") || (host && (isalnum((unsigned char)*host) || *host == '['));
}

/* Whether the server would know us by our user, or libpq read root's files. The server cannot be
 * asked, since it may be down, so only a plain name and password count as a no. */
static bool login_may_be_roots(const struct config *config)
{
    static const char *const with_files[][2] = {
        { "sslcert", "PGSSLCERT" }, { "sslkey", "PGSSLKEY" },   { "sslrootcert", "PGSSLROOTCERT" },
        { "sslcrl", "PGSSLCRL" },   { "service", "PGSERVICE" },
    };
    const char *url = config->database.url, *home = getenv("HOME");
    if (config->private_database || !*url)
        return false;
    for (size_t i = 0; i < COUNT_OF(with_files); i++)
        if (strstr(url, with_files[i][0]) || getenv(with_files[i][1]))
            return true;
    char certificates[PATH_MAX];
    TEXT_FORMAT(certificates, "%s/.postgresql", home ? home : "/root");
    if (access(certificates, F_OK) == 0)
        return true;

    const char *login = text_starts_with(url, "postgres") ? strstr(url, "://") : NULL;
    size_t login_len = login ? strcspn(login += strlen("://"), "@/") : 0;
    bool named = login && login[login_len] == '@';
    if (!is_over_a_network(url, named ? login + login_len + 1 : login))
        return true;
    return !(named || strstr(url, "user=") || getenv("PGUSER")) ||
           !((named && memchr(login, ':', login_len)) || strstr(url, "password=") ||
             getenv("PGPASSWORD"));
}

/* The folder is still closed to the user, so its settings are reached by a descriptor. */
static void bypass_dir(struct config_source *source, const char *dir, char path[PATH_MAX])
{
    text_format(path, PATH_MAX, "%s/" CONFIG_FILE_NAME, dir);
    int fd = open(path, O_PATH | O_CLOEXEC);
    text_format(path, PATH_MAX, "/proc/self/fd/%d", fd);
    source->file_copy = fd < 0 ? "/dev/null" : path;
}

/* Leaves the obstacle empty if there is none. */
static void rehearse(struct access_check *check, struct config_source source,
                     struct obstacle *obstacle)
{
    const char *name = check->user->name;
    char settings[PATH_MAX];
    if (check->gets_dir && !source.file)
        bypass_dir(&source, check->config->dir, settings);
    list_needs(check);
    if (!identity_assume(check->user, check->config)) {
        TEXT_FORMAT(obstacle->reason, "it cannot become %s: %s", name, strerror(errno));
        TEXT_COPY(obstacle->remedy, "Start it as an ordinary user.");
        return;
    }
    for (size_t i = 0; i < check->count; i++)
        if (access(check->needs[i].path, check->needs[i].mode) != 0 && errno != EROFS) {
            describe(check, &check->needs[i], obstacle);
            return;
        }

    struct fault fault;
    struct config *again;
    if (config_load(&source, &again, &fault)) {
        bool bypassed = source.file_copy && strstr(fault.detail, source.file_copy);
        TEXT_FORMAT(obstacle->reason, "the user %s could not reload the settings: %s", name,
                    bypassed ? "cannot read " CONFIG_FILE_NAME : fault.detail);
        TEXT_FORMAT(obstacle->remedy, "Let %s read that file, by its owner, group or mode.", name);
    }
}

static bool rehearse_in_child(struct access_check *check, const struct config_source *source,
                              struct obstacle *obstacle)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    pid_t pid = fork();
    if (pid == 0) {
        rehearse(check, *source, obstacle);
        _exit(write(ends[1], obstacle, sizeof *obstacle) < 0);
    }
    close(ends[1]);
    /* It is shorter than PIPE_BUF, so it comes whole. */
    bool heard = TEMP_FAILURE_RETRY(read(ends[0], obstacle, sizeof *obstacle)) == sizeof *obstacle;
    close(ends[0]);
    if (pid > 0)
        TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
    return heard;
}

/* What no check can try: another engine than ours could read any file of root's. */
static const char *find_doubt(const struct config *config)
{
    if (login_may_be_roots(config))
        return "the login in database.url may depend on root's name or files";
    if (!text_starts_with(config->speech.engine, "espeak-ng "))
        return "speech.engine may depend on root's files";
    return NULL;
}

bool access_check_passes(const struct identity *user, const struct config *config,
                         const struct config_source *source, bool gets_dir,
                         struct obstacle *obstacle)
{
    struct access_check check = { .user = user, .config = config, .gets_dir = gets_dir };
    const char *doubt = find_doubt(config);
    *obstacle = (struct obstacle){ 0 };
    if (!rehearse_in_child(&check, source, obstacle)) {
        TEXT_FORMAT(obstacle->reason, "no process could try the user %s", user->name);
        TEXT_COPY(obstacle->remedy, "Name the user in process.user.");
    } else if (!*obstacle->reason && doubt) {
        TEXT_COPY(obstacle->reason, doubt);
        TEXT_FORMAT(obstacle->remedy, "If it works for %s too, set process.user = %s.", user->name,
                    user->name);
    }
    return !*obstacle->reason;
}
