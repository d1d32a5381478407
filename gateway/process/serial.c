#include "gateway/process/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { PROBE_MS = 1000, USUAL_SPEED = 115200 };

char *serial_path(const struct config *config, const char *device)
{
    bool stands = *device == '/' || !*config->dir;
    return stands ? memory_text(device) : memory_format("%s/%s", config->dir, device);
}

static enum smc_err configure(int fd, const char *path, int speed, struct fault *fault)
{
    struct termios line;
    if (tcgetattr(fd, &line) != 0)
        return fault_set(fault, SMC_ERR_INVALID, "device", "%s is not a serial port", path);
    if (flock(fd, LOCK_EX | LOCK_NB) != 0)
        return fault_set(fault, SMC_ERR_CONFLICT, "device", "another process is using %s", path);
    cfmakeraw(&line);
    line.c_cflag = (line.c_cflag & ~(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
    line.c_iflag &= ~(tcflag_t)IXOFF;
    /* Unlike cfsetospeed, it takes the plain number. */
    if (cfsetspeed(&line, (speed_t)speed) != 0)
        return fault_set(fault, SMC_ERR_INVALID, "speed", "%d is not a standard speed", speed);
    if (tcsetattr(fd, TCSANOW, &line) != 0)
        return fault_set(fault, SMC_ERR_SYSTEM, "device", "cannot set %s up: %m", path);
    return SMC_OK;
}

enum smc_err serial_open(const char *path, int speed, int *out, struct fault *fault)
{
    int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        enum smc_err err = errno == ENOENT   ? SMC_ERR_NOT_FOUND
                           : errno == EACCES ? SMC_ERR_FORBIDDEN
                                             : SMC_ERR_UNAVAILABLE;
        return fault_set(fault, err, "device", "cannot open %s: %m%s", path,
                         err == SMC_ERR_FORBIDDEN ? " (is the user in the group dialout?)" : "");
    }
    enum smc_err err = configure(fd, path, speed, fault);
    if (err)
        close(fd);
    else
        *out = fd;
    return err;
}

/* A modem whose SIM is locked or missing refuses the question, but in a GSM modem's words. */
static bool answers_as_a_modem(int fd)
{
    static const char question[] = "\x1b"
                                   "AT+CMEE=1;+CMGF=?\r";
    char answer[1024];
    size_t len = 0;
    int64_t end_ms = clock_steady_ms() + PROBE_MS;
    if (write(fd, question, strlen(question)) < 0)
        return false;
    for (int64_t left_ms = PROBE_MS; left_ms > 0; left_ms = end_ms - clock_steady_ms()) {
        if (poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, (int)left_ms) <= 0)
            return false;
        ssize_t got = read(fd, answer + len, sizeof answer - len);
        if (got <= 0)
            return false;
        len += (size_t)got;
        if (memmem(answer, len, "+CMGF:", 6) || memmem(answer, len, "+CMS ERROR", 10) ||
            memmem(answer, len, "+CME ERROR", 10))
            return true;
    }
    return false;
}

enum smc_err serial_probe_modem(const char *path, int speed, struct fault *fault)
{
    int fd;
    enum smc_err err = serial_open(path, speed, &fd, fault);
    if (err)
        return err;
    tcflush(fd, TCIFLUSH);
    bool answers = answers_as_a_modem(fd);
    tcflush(fd, TCOFLUSH); /* or closing would wait for a port that takes nothing */
    close(fd);
    if (!answers)
        return fault_set(fault, SMC_ERR_UNAVAILABLE, "device", "no GSM modem answers at %s", path);
    return SMC_OK;
}

enum smc_err serial_find_modem(const char *dev, char out[PATH_MAX], struct fault *fault)
{
    char pattern[PATH_MAX];
    glob_t ports = { 0 };
    struct fault last = { .detail = "there is no USB serial port" };
    TEXT_FORMAT(pattern, "%s/serial/by-id/*", dev);
    if (glob(pattern, 0, NULL, &ports) != 0) {
        TEXT_FORMAT(pattern, "%s/tty{USB,ACM}*", dev);
        glob(pattern, GLOB_BRACE, NULL, &ports);
    }
    size_t at = 0;
    while (at < ports.gl_pathc && serial_probe_modem(ports.gl_pathv[at], USUAL_SPEED, &last))
        at++;
    bool found = at < ports.gl_pathc;
    if (found)
        text_copy(out, PATH_MAX, ports.gl_pathv[at]);
    globfree(&ports);
    if (!found)
        return fault_set(fault, SMC_ERR_NOT_FOUND, "device", "no modem was found: %s", last.detail);
    return SMC_OK;
}
