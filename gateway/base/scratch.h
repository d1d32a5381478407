/* scratch.h - a file that exists only in memory, for a library or a child that wants a file.
 * A message's text thus never reaches a disk, and a crash leaves nothing behind. */
#pragma once
#include "gateway/base/fault.h"
#include "gateway/base/reader.h"

struct scratch { /* zeroed, it is closed */
    int fd;
    char path[32]; /* valid in this process only; "" while closed */
};

/* The file gets the content, and its position is at the start. */
enum smc_err scratch_open(struct scratch *scratch, struct reader content, struct fault *fault);
void scratch_close(struct scratch *scratch);
size_t scratch_size(const struct scratch *scratch);
