/* process.h - what every long-running program does around its own work: options, settings,
 * log, signals and the event loop. All of it runs on the main thread, except process_config. */
#pragma once
#include "gateway/config/config.h"

struct event_base;

enum { PROCESS_EXIT_USAGE = 2 };

/* Through this the supervisor names a copy of the settings in force. A process starts from it,
 * so that a file which is half edited cannot keep it from being restarted. */
#define PROCESS_SETTINGS_VARIABLE "SMCGW_SETTINGS_IN_FORCE"

/* For dialplan_check, which this folder cannot include. A reload must pass it, and so must a
 * command's start; a role's start only warns. NULL for a command that reads no number. */
typedef enum smc_err process_dialplan_check(const struct config_dialplan *plan,
                                            struct fault *fault);

/* Reads --dir, --config, --demo and --set, loads the settings and sets up the log. Exits with
 * a message when they are wrong. Leaves root. The loop is safe to wake from other threads. */
struct event_base *process_start(const char *role, int argc, char **argv,
                                 process_dialplan_check *check);
/* The same for a command that has read its own options, which are borrowed until process_finish.
 * traits are of enum privilege_traits. */
struct event_base *process_start_command(const char *name, const struct config_source *source,
                                         unsigned traits, process_dialplan_check *check);

/* The settings in force, from any thread. SIGHUP swaps them; a pointer that was handed out
 * stays valid until process_finish. */
const struct config *process_config(void);

/* run is called after each swap, from process_run and until the process begins to stop. */
void process_on_reload(void (*run)(void *arg), void *arg);

/* Tells the supervisor that this process now does its job. */
void process_ready(void);

/* Runs the loop until process_quit. SIGINT or SIGTERM calls stop once, which lets running work
 * finish and then calls process_quit; after process.stop_within the loop ends regardless.
 * A NULL stop quits at once. */
void process_run(void (*stop)(void *arg), void *arg);
void process_quit(void);

/* Frees the loop and the settings. */
void process_finish(void);

/* The path of smcgw-NAME, which lies beside this program; any program may ask. Free it. */
char *process_sibling_path(const char *name);
/* host:pid, by which other processes know this one. From any thread. */
const char *process_name(void);
