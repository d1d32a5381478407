/* lock.h - exclusive locks that the kernel releases when their holders die. */
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "gateway/base/fault.h"

/* Held until every copy of the descriptor is closed. */
bool lock_descriptor(int fd, int64_t wait_ms);

/* Makes a folder for lock_dir, with mode 0700, and its parents, unless they exist. */
enum smc_err lock_make_dir(const char *dir, struct fault *fault);

/* Makes this process the only supervisor of the folder, until it ends. SMC_ERR_CONFLICT when
 * there is another. The folder's smcgw.pid names the holder. */
enum smc_err lock_dir(const char *dir, struct fault *fault);
/* The supervisor that holds the folder. SMC_ERR_UNAVAILABLE when there is none. */
enum smc_err lock_find_holder(const char *dir, pid_t *out, struct fault *fault);
