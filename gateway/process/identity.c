#include "gateway/process/identity.h"

#include <grp.h>
#include <linux/capability.h>
#include <netinet/in.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

bool identity_copy(struct identity *out, const struct passwd *account)
{
    if (!account)
        return false;
    out->uid = account->pw_uid;
    out->gid = account->pw_gid;
    return TEXT_COPY(out->name, account->pw_name) && TEXT_COPY(out->home, account->pw_dir);
}

static bool is_reserved(const struct config_address *address)
{
    return *address->host && address->port < IPPORT_RESERVED;
}

/* The last colon of a bare IPv6 address starts no port. */
static bool trunk_is_reserved(const char *listen)
{
    const char *colon = strrchr(listen, ':');
    return colon && (colon == strchr(listen, ':') || colon[-1] == ']') &&
           text_to_int(colon + 1, 1, IPPORT_RESERVED - 1, &(int64_t){ 0 });
}

static bool needs_reserved_port(const struct config *config)
{
    for (size_t i = 0; i < config->trunk.count; i++)
        if (trunk_is_reserved(config->trunk.items[i].listen))
            return true;
    return is_reserved(&config->http.listen) || is_reserved(&config->smpp.listen) ||
           is_reserved(&config->smpp.tls_listen) || is_reserved(&config->sim.listen);
}

/* The group that Debian gives serial ports and DAHDI's devices; 0 for none. */
static gid_t dialout_group(void)
{
    const struct group *usual = getgrnam("dialout");
    return usual ? usual->gr_gid : 0;
}

/* Until the driver is loaded, it is the group that the devices will have. */
static gid_t dahdi_group(void)
{
    struct stat device;
    return stat(IDENTITY_DAHDI_CONTROL, &device) == 0 ? device.st_gid : dialout_group();
}

static gid_t modem_group(const struct config *config)
{
    for (size_t i = 0; i < config->modem.count; i++)
        if (text_starts_with(config->modem.items[i].device, "/dev/"))
            return dialout_group();
    return 0;
}

static bool join_groups(const struct identity *user, const struct config *config)
{
    int count = NGROUPS_MAX - 2;
    gid_t *groups = memory_zeroed(NGROUPS_MAX, sizeof *groups);
    gid_t devices = config->span.count ? dahdi_group() : 0, ports = modem_group(config);
    bool listed = getgrouplist(user->name, user->gid, groups, &count) >= 0;
    if (listed && devices)
        groups[count++] = devices;
    if (listed && ports && ports != devices)
        groups[count++] = ports;
    bool joined = listed && setgroups((size_t)count, groups) == 0;
    free(groups);
    return joined;
}

/* Keeps those of the wanted capabilities that it has, as a container may have withheld some.
 * They are all among the first 32. */
static bool keep_only(uint32_t wanted, bool inheritable)
{
    struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
    struct __user_cap_data_struct held[_LINUX_CAPABILITY_U32S_3] = { 0 };
    if (syscall(SYS_capget, &header, held) != 0)
        return false;
    uint32_t kept = wanted & held[0].permitted;
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {
        { .effective = kept, .permitted = kept, .inheritable = inheritable ? kept : 0 }
    };
    return syscall(SYS_capset, &header, sets) == 0;
}

/* Being ambient, it passes to the processes that the supervisor starts. */
static bool keep_reserved_ports(void)
{
    return keep_only(CAP_TO_MASK(CAP_NET_BIND_SERVICE), true) &&
           prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, CAP_NET_BIND_SERVICE, 0, 0) == 0;
}

bool identity_assume(const struct identity *user, const struct config *config)
{
    pid_t parent = getppid();
    int orphan_signal = 0;
    prctl(PR_GET_PDEATHSIG, &orphan_signal);
    if (prctl(PR_SET_KEEPCAPS, 1) != 0 || !join_groups(user, config) || setgid(user->gid) != 0 ||
        setuid(user->uid) != 0 ||
        !(needs_reserved_port(config) ? keep_reserved_ports() : keep_only(0, false)))
        return false;

    /* A change of user clears both. Unless dumpable, our files under /proc would stay root's. */
    if (prctl(PR_SET_DUMPABLE, 1) != 0 || prctl(PR_SET_PDEATHSIG, orphan_signal) != 0)
        return false;
    if (orphan_signal && getppid() != parent)
        raise(orphan_signal);
    return setenv("HOME", user->home, 1) == 0 && setenv("USER", user->name, 1) == 0;
}

bool identity_weaken_root(void)
{
    return keep_only(CAP_TO_MASK(CAP_CHOWN) | CAP_TO_MASK(CAP_DAC_OVERRIDE) |
                         CAP_TO_MASK(CAP_FOWNER) | CAP_TO_MASK(CAP_KILL) | CAP_TO_MASK(CAP_SETGID) |
                         CAP_TO_MASK(CAP_SETUID) | CAP_TO_MASK(CAP_NET_BIND_SERVICE),
                     false);
}

bool identity_seal(void)
{
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0;
}
