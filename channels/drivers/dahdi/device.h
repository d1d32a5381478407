/* device.h - one channel of the DAHDI kernel driver. Nothing here blocks. */
#pragma once
#include <dahdi/user.h>
#include <stdbool.h>

#include "gateway/base/fault.h"

/* The channel's descriptor, or -1 with the reason in fault. */
int device_open(int channel, int block_bytes, struct dahdi_params *params, struct fault *fault);
/* For the requests that take one integer. False leaves the reason in errno. */
bool device_set(int fd, unsigned long request, int value);
bool device_params(int fd, struct dahdi_params *params);
/* The next DAHDI_EVENT_*. While one waits, read and write fail with ELAST. */
int device_event(int fd);
/* The D channel of the span that the open channel is on, or 0 with the reason in fault. */
int device_find_d_channel(int fd, struct fault *fault);
/* What is wrong with the line, such as "red alarm", or NULL. */
const char *device_alarm(const struct dahdi_params *params);
