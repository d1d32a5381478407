#include "gateway/base/privilege.h"

#include <dirent.h>
#include <grp.h>
#include <linux/capability.h>
#include <netinet/in.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "gateway/base/text.h"

#define REFUSE(fault, ...)                                                                         \
    fault_set(fault, SMC_ERR_FORBIDDEN, "process.user", "process.user: " __VA_ARGS__)

static bool is_reserved(const struct config_address *address)
{
    return *address->host && address->port < IPPORT_RESERVED;
}

static bool needs_reserved_port(const struct config *config)
{
    return is_reserved(&config->http.listen) || is_reserved(&config->smpp.listen) ||
           is_reserved(&config->smpp.tls_listen);
}

/* One with anything in it is left alone: it could be any folder, named by mistake. */
static bool give_if_empty(const char *path, const struct passwd *account)
{
    DIR *folder = *path ? opendir(path) : NULL;
    if (!folder)
        return true;
    const struct dirent *entry = readdir(folder);
    while (entry && (text_equal(entry->d_name, ".") || text_equal(entry->d_name, "..")))
        entry = readdir(folder);
    bool done = entry || fchown(dirfd(folder), account->pw_uid, account->pw_gid) == 0;
    closedir(folder);
    return done;
}

/* Being ambient, what is kept passes to the processes that the supervisor starts. */
static bool keep_only(bool reserved_ports)
{
    uint32_t kept = reserved_ports ? CAP_TO_MASK(CAP_NET_BIND_SERVICE) : 0;
    struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = { { kept, kept, kept } };
    return syscall(SYS_capset, &header, sets) == 0 &&
           (!kept || prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, CAP_NET_BIND_SERVICE, 0, 0) == 0);
}

static bool become(const struct passwd *account, bool reserved_ports)
{
    pid_t parent = getppid();
    int orphan_signal = 0;
    prctl(PR_GET_PDEATHSIG, &orphan_signal);
    if (prctl(PR_SET_KEEPCAPS, 1) != 0 || initgroups(account->pw_name, account->pw_gid) != 0 ||
        setgid(account->pw_gid) != 0 || setuid(account->pw_uid) != 0 || !keep_only(reserved_ports))
        return false;

    /* A change of user clears both. Unless dumpable, our files under /proc would stay root's. */
    if (prctl(PR_SET_DUMPABLE, 1) != 0 || prctl(PR_SET_PDEATHSIG, orphan_signal) != 0)
        return false;
    if (orphan_signal && getppid() != parent)
        raise(orphan_signal);
    return setenv("HOME", account->pw_dir, 1) == 0 && setenv("USER", account->pw_name, 1) == 0;
}

enum smc_err privilege_drop(const struct config *config, struct fault *fault)
{
    const char *name = config->process.user, *dir = config->dir;
    if (!*name)
        return SMC_OK;
    const struct passwd *account = getpwnam(name);
    if (!account)
        return REFUSE(fault, "there is no user \"%s\"", name);
    if (account->pw_uid == 0)
        return REFUSE(fault, "%s is the superuser; name another, or none", name);

    if (geteuid() != account->pw_uid) {
        if (geteuid() != 0)
            return REFUSE(fault, "start as %s, or as root", name);
        if (!give_if_empty(dir, account) || !become(account, needs_reserved_port(config)))
            return REFUSE(fault, "cannot become %s: %m", name);
        if (*dir && access(dir, R_OK | W_OK | X_OK) != 0)
            return REFUSE(fault,
                          "%s cannot use %s: run chown -R %s: on it, and let that user "
                          "through the folders above it",
                          name, dir, name);
    }
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0)
        return REFUSE(fault, "cannot give up gaining privileges: %m");
    return SMC_OK;
}
