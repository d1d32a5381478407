/* serial.h - serial ports, and finding the one that has a GSM modem behind it. */
#pragma once
#include <limits.h>

#include "gateway/config/config.h"

#define SERIAL_TCP_PREFIX "tcp://"

/* Where a setting's device is: a relative path is under --dir. Free it. */
char *serial_path(const struct config *config, const char *device);

/* A raw 8N1 port that does not block, locked against our other processes. SMC_ERR_NOT_FOUND when
 * it is not there, and SMC_ERR_CONFLICT when it is locked. */
enum smc_err serial_open(const char *path, int speed, int *out, struct fault *fault);

/* These two send an AT command and wait up to a second for each port, so they are for commands
 * such as `smcgw setup`, and not for an event loop. */

/* Whether a modem that knows PDU mode answers there. */
enum smc_err serial_probe_modem(const char *path, int speed, struct fault *fault);
/* The first USB serial port at which one does, by a name that outlasts replugging if it has one.
 * `dev` is "/dev", but for tests. After SMC_ERR_NOT_FOUND the fault says what was in the way. */
enum smc_err serial_find_modem(const char *dev, char out[PATH_MAX], struct fault *fault);
