/* database_task.h - what the commands that work on the database alone have in common. */
#pragma once
#include <stdbool.h>

#include "gateway/base/fault.h"

struct event_base;

typedef enum smc_err database_task(void *arg, struct fault *fault);

/* Reads the settings' options and --help, which leaves optind at the first operand. False when
 * there is nothing more to do; *exit_code is set then. *dir is --dir, or NULL. */
bool database_task_options(int argc, char **argv, const char *help, const char **dir,
                           int *exit_code);

/* A private database that is not running is started, or made, for as long as the task takes. */
enum smc_err database_task_run(struct event_base *base, database_task *task, void *arg,
                               struct fault *fault);
