#include "gateway/cli/setup/draft.h"

#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/config/edit.h"
#include "gateway/numbering/numbering_check.h"

static const char PREFACE[] = "# `smcgw config` prints every setting, with its meaning.\n";

static enum smc_err load_text(const struct draft *draft, const char *text, struct config **out,
                              struct fault *fault)
{
    char copy[32];
    int fd = memfd_create("settings", MFD_CLOEXEC);
    TEXT_FORMAT(copy, "/proc/self/fd/%d", fd);
    const struct config_source source = { .dir = draft->dir,
                                          .file = draft->path,
                                          .file_copy = copy };
    enum smc_err err;
    if (fd < 0 || dprintf(fd, "%s", text) < 0)
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot copy the settings: %m");
    else
        err = config_load(&source, out, fault);
    if (fd >= 0)
        close(fd);
    return err;
}

/* Takes the text. */
static enum smc_err adopt(struct draft *draft, char *text, struct fault *fault)
{
    struct config *config = NULL;
    enum smc_err err = load_text(draft, text, &config, fault);
    if (!err)
        err = numbering_check(config, fault);
    config_free(err ? config : draft->config);
    free(err ? text : draft->text);
    if (!err) {
        draft->config = config;
        draft->text = text;
    }
    return err;
}

static bool has_a_setting(const char *text)
{
    for (; *text; text += strcspn(text, "\n")) {
        text += strspn(text, " \t\n");
        if (*text && !strchr("#;[", *text))
            return true;
    }
    return false;
}

enum smc_err draft_open(struct draft *draft, const char *dir, const char *file, struct fault *fault)
{
    struct config *present;
    draft->dir = dir;
    draft->path = file ? memory_text(file) : memory_format("%s/" CONFIG_FILE_NAME, dir);
    bool exists = access(draft->path, F_OK) == 0;
    enum smc_err err =
        config_load(&(struct config_source){ .dir = dir, .file = exists ? draft->path : NULL },
                    &present, fault);
    if (err)
        return err;
    draft->is_first = !exists || !has_a_setting(present->file_text);
    err = adopt(draft, memory_text(draft->is_first ? PREFACE : present->file_text), fault);
    config_free(present);
    return err;
}

enum smc_err draft_set(struct draft *draft, const char *heading, const char *key, const char *value,
                       struct fault *fault)
{
    if (strpbrk(value, "\r\n"))
        return fault_set(fault, SMC_ERR_INVALID, key, "%s cannot hold a line break", key);
    char *text = config_edit(memory_text(draft->text), heading, key, value);
    if (text_equal(text, draft->text)) {
        free(text);
        return SMC_OK;
    }
    enum smc_err err = adopt(draft, text, fault);
    /* The fault names a line of a file that does not exist yet. */
    const char *cause = err ? strstr(fault->detail, fault->field) : NULL;
    if (cause && *fault->field && text_starts_with(fault->detail, draft->path))
        fault_describe(fault, err, fault->field, "%s", cause);
    draft->is_changed |= !err;
    return err;
}

/* A second name keeps the file in place until the new one takes over. Where there can be none, it
 * is moved. */
static enum smc_err back_up(struct draft *draft, const char *path, struct fault *fault)
{
    struct stat status;
    int count = 0;
    do {
        free(draft->backup);
        draft->backup = memory_format("%s.%d", path, ++count);
    } while (lstat(draft->backup, &status) == 0);
    if (link(path, draft->backup) == 0 || (errno != EEXIST && file_rename(path, draft->backup)))
        return SMC_OK;
    return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot keep %s as %s: %m", path, draft->backup);
}

enum smc_err draft_save(struct draft *draft, struct fault *fault)
{
    struct stat old;
    if (!draft->is_changed)
        return SMC_OK;
    if (stat(draft->path, &old) != 0)
        return file_write(draft->path, draft->text, 0600, fault);
    char *path = memory_checked(realpath(draft->path, NULL));
    enum smc_err err = back_up(draft, path, fault);
    if (!err)
        err = file_write(path, draft->text, old.st_mode & 0777, fault);
    if (err && access(path, F_OK) != 0)
        file_rename(draft->backup, path);
    if (!err && old.st_mode & S_IROTH && draft->config->modem.count &&
        *draft->config->modem.items[0].pin)
        warnx("%s holds the SIM's PIN, and its mode lets everyone read it", path);
    if (!err && geteuid() == 0 && chown(path, old.st_uid, old.st_gid) != 0)
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot give %s to its owner: %m", path);
    free(path);
    return err;
}

void draft_close(struct draft *draft)
{
    config_free(draft->config);
    free(draft->path);
    free(draft->text);
    free(draft->backup);
}
