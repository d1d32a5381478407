/* tool.h - runs another program on some input, within limits. It blocks: not for the event loop. */
#pragma once
#include <stdatomic.h>

#include "gateway/base/scratch.h"

struct tool {
    const char *const *argv; /* looked up in PATH; no shell sees it */
    int64_t limit_ms;
    size_t output_max;
    const atomic_bool *cancelled;
};

/* On success the caller closes `output`, the program's standard output. Its standard error is
 * dropped, since it may quote a message. Past a limit, or if we die, it is killed with its
 * children. */
enum smc_err tool_run(const struct tool *tool, struct reader input, struct scratch *output,
                      struct fault *fault);
