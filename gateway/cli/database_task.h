/* database_task.h - what the commands that work on the database alone have in common. */
#pragma once
#include <stdbool.h>

#include "gateway/config/options.h"

struct event_base;

typedef enum smc_err database_task(void *arg, struct fault *fault);

#define DATABASE_TASK_OPTIONS_HELP                                                                 \
    CONFIG_OPTIONS_HELP "  --json                   print the outcome as JSON\n"

struct database_task_options { /* do not copy it */
    const char *help;          /* the caller sets these two, and zeroes the rest */
    bool takes_file;

    const char *file;
    struct config_options config;
    bool json;
};

/* False when there is nothing more to do; *exit_code is set then. */
bool database_task_read_options(struct database_task_options *options, int argc, char **argv,
                                int *exit_code);

/* A private database that is not running is started, or made, for as long as the task takes. */
enum smc_err database_task_run(struct event_base *base, database_task *task, void *arg,
                               struct fault *fault);
