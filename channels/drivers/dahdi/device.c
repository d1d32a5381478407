#include "channels/drivers/dahdi/device.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/base/text.h"

enum { TIMESLOTS_MAX = 31 };

static void describe_denial(const char *path, struct fault *fault)
{
    const mode_t group_access = S_IRGRP | S_IWGRP;
    struct stat device;
    struct group entry, *group = NULL;
    char strings[4096], name[64];

    if (stat(path, &device) != 0 || device.st_gid == 0 ||
        (device.st_mode & group_access) != group_access) {
        fault_describe(fault, SMC_ERR_FORBIDDEN, NULL,
                       "%s: permission denied; have udev give it mode 0660 and a group that "
                       "smcgw's user is in",
                       path);
        return;
    }
    getgrgid_r(device.st_gid, &entry, strings, sizeof strings, &group);
    if (!group || !TEXT_COPY(name, group->gr_name))
        TEXT_FORMAT(name, "%u", device.st_gid);
    fault_describe(fault, SMC_ERR_FORBIDDEN, NULL,
                   "%s: permission denied; add smcgw's user to the group %s, and restart", path,
                   name);
}

static int open_node(const char *path, struct fault *fault)
{
    int fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (fd >= 0)
        return fd;
    if (errno == EACCES)
        describe_denial(path, fault);
    else
        fault_describe(fault, SMC_ERR_UNAVAILABLE, NULL, "%s: %s%s", path, strerror(errno),
                       errno == ENOENT  ? " (is the DAHDI module loaded?)"
                       : errno == EPERM ? " (does the container or the unit allow the device?)"
                                        : "");
    return -1;
}

static const char *open_failure(int error)
{
    switch (error) {
    case EBUSY:
        return "another process has it open";
    case EINVAL:
    case ENXIO:
        return "it does not exist, or dahdi_cfg has not set it up";
    default:
        return strerror(error);
    }
}

int device_open(int channel, int block_bytes, struct dahdi_params *params, struct fault *fault)
{
    struct dahdi_bufferinfo buffers = { .txbufpolicy = DAHDI_POLICY_IMMEDIATE,
                                        .rxbufpolicy = DAHDI_POLICY_IMMEDIATE,
                                        .numbufs = DAHDI_MAX_NUM_BUFS,
                                        .bufsize = block_bytes };

    int fd = open_node("/dev/dahdi/channel", fault);
    if (fd < 0)
        return -1;
    if (device_set(fd, DAHDI_SPECIFY, channel) && device_params(fd, params) &&
        ioctl(fd, DAHDI_SET_BUFINFO, &buffers) == 0)
        return fd;
    fault_describe(fault, SMC_ERR_UNAVAILABLE, NULL, "channel %d: %s", channel,
                   open_failure(errno));
    close(fd);
    return -1;
}

bool device_set(int fd, unsigned long request, int value)
{
    return ioctl(fd, request, &value) == 0;
}

bool device_params(int fd, struct dahdi_params *params)
{
    *params = (struct dahdi_params){ 0 };
    return ioctl(fd, DAHDI_GET_PARAMS, params) == 0;
}

int device_event(int fd)
{
    int event = DAHDI_EVENT_NONE;
    return ioctl(fd, DAHDI_GETEVENT, &event) == 0 ? event : DAHDI_EVENT_NONE;
}

int device_find_d_channel(int fd, struct fault *fault)
{
    struct dahdi_params own;
    int found = 0;
    if (!device_params(fd, &own)) {
        fault_describe(fault, SMC_ERR_UNAVAILABLE, NULL, "the device has gone");
        return 0;
    }

    /* Only the control device answers for channels other than its own. */
    int control = open_node("/dev/dahdi/ctl", fault);
    if (control < 0)
        return 0;
    for (int timeslot = 1; timeslot <= TIMESLOTS_MAX && !found; timeslot++) {
        struct dahdi_params other = { .channo = own.channo - own.chanpos + timeslot };
        if (ioctl(control, DAHDI_GET_PARAMS, &other) == 0 && other.spanno == own.spanno &&
            (other.sigtype == DAHDI_SIG_HDLCFCS || other.sigtype == DAHDI_SIG_HARDHDLC))
            found = other.channo;
    }
    close(control);
    if (!found)
        fault_describe(fault, SMC_ERR_UNAVAILABLE, NULL,
                       "system.conf sets up no dchan beside channel %d", own.channo);
    return found;
}

const char *device_alarm(const struct dahdi_params *params)
{
    unsigned alarms = params->chan_alarms;
    if (alarms & DAHDI_ALARM_RED)
        return "red alarm: no signal from the line";
    if (alarms & DAHDI_ALARM_BLUE)
        return "blue alarm: a fault further up the line";
    if (alarms & DAHDI_ALARM_YELLOW)
        return "yellow alarm: the other end does not hear us";
    if (alarms & DAHDI_ALARM_LOOPBACK)
        return "the line is looped back for a test";
    return alarms ? "the line is in alarm or recovering from one" : NULL;
}
