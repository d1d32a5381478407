/* command.h - the commands of `smcgw`, and what they share.
 * A command gets its own arguments, with "smcgw NAME" as argv[0], and returns the exit code:
 * 0, 1 for a failure, 2 for wrong usage, or one of those below. */
#pragma once
#include "gateway/config/options.h"

#define COMMAND(name, summary) int name##_command(int argc, char **argv);
#define SIBLING(name, summary)
#define MANAGE(name, summary)
#include "gateway/cli/commands.def"
#undef COMMAND
#undef SIBLING
#undef MANAGE
int manage_command(int argc, char **argv);

/* The --dir of the systemd unit. */
#define SERVICE_FOLDER "/var/lib/smcgw"

enum { EXIT_NO_ANSWER = 3, EXIT_STILL_WAITING = 4 };

/* The folder of the centre that a command means when it has no --dir, or NULL. */
const char *command_default_dir(void);

/* The path of an input file that was named on the command line, where - is standard input. */
const char *command_input_path(const char *argument);

/* Prints it to standard error, and returns the exit code. */
int command_failed(const struct fault *fault);
