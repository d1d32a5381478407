#include "gateway/process/privilege.h"

#include <dirent.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/access_check.h"
#include "gateway/process/finding.h"

#define REFUSE(fault, ...)                                                                         \
    fault_set(fault, SMC_ERR_FORBIDDEN, "process.user", "process.user: " __VA_ARGS__)

#define OWN_ACCOUNT "smcgw"
/* Not nobody, which by custom owns no file, and which strangers over NFS become. */
#define SHARED_ACCOUNT "daemon"

struct choice {
    struct identity user;
    bool gets_dir;
    struct obstacle obstacle;
};

/* One with anything else in it is never given away: it could be any folder, named by mistake. */
static bool is_new(const char *dir, bool may_hold_settings)
{
    static const char *const harmless[] = { ".", "..", "lost+found", CONFIG_FILE_NAME };
    size_t harmless_count = COUNT_OF(harmless) - !may_hold_settings;
    DIR *folder = *dir ? opendir(dir) : NULL;
    if (!folder)
        return false;
    const struct dirent *entry = readdir(folder);
    while (entry && text_index(harmless, harmless_count, entry->d_name) >= 0)
        entry = readdir(folder);
    closedir(folder);
    return !entry;
}

static enum smc_err seal(struct fault *fault)
{
    return identity_seal() ? SMC_OK : REFUSE(fault, "cannot give up gaining privileges: %m");
}

static enum smc_err become(const struct identity *user, const struct config *config,
                           struct fault *fault)
{
    if (!identity_assume(user, config))
        return REFUSE(fault, "cannot become %s: %m", user->name);
    return seal(fault);
}

static enum smc_err find_named(const char *name, struct identity *user, struct fault *fault)
{
    if (!identity_copy(user, getpwnam(name)))
        return REFUSE(fault, "there is no user \"%s\"", name);
    if (user->uid != 0 && geteuid() != 0 && geteuid() != user->uid)
        return REFUSE(fault, "start as %s, or as root", name);
    return SMC_OK;
}

static enum smc_err drop_to_named(const struct config *config, unsigned traits, struct fault *fault)
{
    const char *dir = config->dir;
    struct identity user;
    enum smc_err err = find_named(config->process.user, &user, fault);
    if (err || user.uid == 0)
        return err;
    if (geteuid() != 0)
        return seal(fault);
    if (is_new(dir, traits & PRIVILEGE_FILLS_DIR) && chown(dir, user.uid, user.gid) != 0)
        return REFUSE(fault, "cannot give %s to %s: %m", dir, user.name);
    err = become(&user, config, fault);
    if (!err && *dir && access(dir, R_OK | W_OK | X_OK) != 0)
        return REFUSE(fault,
                      "%s cannot use %s: run chown -R %s: on it, and let that user through the "
                      "folders above it",
                      user.name, dir, user.name);
    return err;
}

/* False when there is an obstacle. */
static bool choose(struct choice *choice, const struct config *config,
                   const struct config_source *source, unsigned traits)
{
    struct identity *user = &choice->user;
    struct obstacle *obstacle = &choice->obstacle;
    struct stat dir;
    uid_t owner = *config->dir && stat(config->dir, &dir) == 0 ? dir.st_uid : 0;
    if (owner != 0 && !identity_copy(user, getpwuid(owner))) {
        TEXT_FORMAT(obstacle->reason, "the owner of %s has no account", config->dir);
        TEXT_COPY(obstacle->remedy, "Give the folder to a user that has one.");
        return false;
    }
    if (owner == 0 && !identity_copy(user, getpwnam(OWN_ACCOUNT)) &&
        !identity_copy(user, getpwnam(SHARED_ACCOUNT))) {
        TEXT_COPY(obstacle->reason, "there is no user " OWN_ACCOUNT);
        TEXT_COPY(obstacle->remedy, "Run: useradd --system " OWN_ACCOUNT);
        return false;
    }
    choice->gets_dir = owner == 0 && (traits & PRIVILEGE_FILLS_DIR) && is_new(config->dir, true);
    return access_check_passes(user, config, source, choice->gets_dir, obstacle);
}

/* Some file systems let not even root give a folder away, which only trying tells. */
static bool give_dir(struct choice *choice, const char *dir)
{
    if (!choice->gets_dir || chown(dir, choice->user.uid, choice->user.gid) == 0)
        return true;
    TEXT_FORMAT(choice->obstacle.reason, "cannot give %s to %s: %m", dir, choice->user.name);
    TEXT_COPY(choice->obstacle.remedy, "Use a folder on another file system.");
    return false;
}

static enum smc_err drop_by_default(const struct config *config, const struct config_source *source,
                                    unsigned traits, struct fault *fault)
{
    struct choice choice;
    bool errand = traits & PRIVILEGE_ERRAND;
    if (errand && !config->private_database)
        return SMC_OK;
    if (choose(&choice, config, source, traits) && give_dir(&choice, config->dir)) {
        if (!errand)
            log_info("leaving root", LOG_TEXT("user", choice.user.name));
        return become(&choice.user, config, fault);
    }
    if (!errand)
        log_warning("staying root", LOG_TEXT("reason", choice.obstacle.reason),
                    LOG_TEXT("remedy", choice.obstacle.remedy));
    /* A sandbox may refuse either, and that must not stop a centre that would run. */
    identity_weaken_root();
    identity_seal();
    return SMC_OK;
}

enum smc_err privilege_drop(const struct config *config, const struct config_source *source,
                            unsigned traits, struct fault *fault)
{
    if (*config->process.user)
        return drop_to_named(config, traits, fault);
    return geteuid() == 0 ? drop_by_default(config, source, traits, fault) : SMC_OK;
}

void privilege_examine(const struct config *config, const struct config_source *source)
{
    struct choice choice;
    struct fault fault;
    const char *name = config->process.user;
    if (*name && find_named(name, &choice.user, &fault))
        finding_report(FINDING_PROBLEM, "user", "Name a user that exists, and start as it or root.",
                       "%s", fault.detail);
    else if (*name)
        finding_report(FINDING_OK, "user", NULL, "process.user is %s", name);
    else if (geteuid() != 0)
        finding_report(FINDING_OK, "user", NULL, "not root");
    else if (choose(&choice, config, source, PRIVILEGE_FILLS_DIR))
        finding_report(FINDING_OK, "user", NULL, "started by root, it becomes %s",
                       choice.user.name);
    else
        finding_report(FINDING_WARNING, "user", choice.obstacle.remedy,
                       "started by root, it stays root: %s", choice.obstacle.reason);
}
