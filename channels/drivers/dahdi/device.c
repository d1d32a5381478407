#include "channels/drivers/dahdi/device.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define DEVICE_PATH "/dev/dahdi/channel"

enum { TIMESLOTS_MAX = 31 };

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

    int fd = open(DEVICE_PATH, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        fault_describe(fault, SMC_ERR_UNAVAILABLE, NULL, DEVICE_PATH ": %s%s", strerror(errno),
                       errno == ENOENT ? " (is the DAHDI module loaded?)" : "");
        return -1;
    }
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

int device_find_d_channel(int fd)
{
    struct dahdi_params own;
    int found = 0;
    if (!device_params(fd, &own))
        return 0;

    /* Only the control device answers for channels other than its own. */
    int control = open("/dev/dahdi/ctl", O_RDWR | O_CLOEXEC);
    if (control < 0)
        return 0;
    for (int timeslot = 1; timeslot <= TIMESLOTS_MAX && !found; timeslot++) {
        struct dahdi_params other = { .channo = own.channo - own.chanpos + timeslot };
        if (ioctl(control, DAHDI_GET_PARAMS, &other) == 0 && other.spanno == own.spanno &&
            (other.sigtype == DAHDI_SIG_HDLCFCS || other.sigtype == DAHDI_SIG_HARDHDLC))
            found = other.channo;
    }
    close(control);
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
