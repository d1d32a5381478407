/* process.h - what every long-running program does around its own work: options, settings,
 * log, signals and the event loop. All of it runs on the main thread, except process_config. */
#pragma once
#include "gateway/config/config.h"

struct event_base;

/* The supervisor sets this to the path of a copy of the settings in force. A child starts from the
 * copy, so that it can be restarted even while the real file is half edited. */
#define PROCESS_SETTINGS_VARIABLE "SMCGW_SETTINGS_IN_FORCE"
/* After a reload a child tells the supervisor this, followed by any errors that it logged. */
#define PROCESS_RELOADED "SMCGW_RELOADED="

/* Callers pass numbering_check, which this folder cannot include. If it fails, a reload is refused
 * and a command stops, but a daemon starts with a warning. NULL for a command that reads no number.
 */
typedef enum smc_err process_numbering_check(const struct config *config, struct fault *fault);

/* Reads --dir, --config, --demo and --set, loads the settings and sets up the log. Exits with
 * a message when they are wrong. Gives up root. The loop is safe to wake from other threads. */
struct event_base *process_start(const char *role, int argc, char **argv,
                                 process_numbering_check *check);
/* The same for a command that has read its own options, which are borrowed until process_finish.
 * traits are of enum privilege_traits. */
struct event_base *process_start_command(const char *name, const struct config_source *source,
                                         unsigned traits, process_numbering_check *check);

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

/* host:pid, by which other processes know this one. From any thread. */
const char *process_name(void);
