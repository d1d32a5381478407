/* database_task.h - what the commands that work on the database alone have in common. */
#pragma once
#include <stdbool.h>

#include "gateway/config/options.h"

struct event_base;

typedef enum smc_err database_task(void *arg, struct fault *fault);

#define DATABASE_TASK_OPTIONS_HELP                                                                 \
    CONFIG_OPTIONS_HELP "  --json                   print the outcome as JSON\n"

struct database_task_options {
    struct config_options config;
    const char *file;
    bool json;
    bool forget_secrets; /* only for a command that takes no file */
};

/* Call it once: the result is static. */
const struct database_task_options *database_task_read_options(int argc, char **argv,
                                                               const char *help, bool takes_file);

/* A private database that is not running is started, or made, for as long as the task takes. */
enum smc_err database_task_run(struct event_base *base, database_task *task, void *arg,
                               struct fault *fault);
