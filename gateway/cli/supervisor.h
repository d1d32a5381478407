/* supervisor.h - keeps child processes running, on the loop of process.h. */
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "gateway/base/fault.h"

struct event_base;
struct supervisor;

enum { SUPERVISOR_CHILDREN_MAX = 8 };

/* Children stop in this order, so that running work keeps what it needs. */
enum supervisor_tier { TIER_SERVICE, TIER_EXCHANGE, TIER_DATABASE };

/* For the child's NOTIFY_SOCKET and WATCHDOG_USEC. */
struct supervisor_contact {
    char notify_socket[16];
    int64_t watchdog_ms;
};

struct supervised {
    const char *name;
    enum supervisor_tier tier;
    int stop_signal;
    bool reloads; /* SIGHUP is passed on */
    enum smc_err (*start)(void *arg, const struct supervisor_contact *contact, pid_t *pid,
                          struct fault *fault);
    /* Polled. NULL: the child calls process_ready, and feeds our watchdog from then on. */
    bool (*is_ready)(void *arg, pid_t pid);
    /* May be NULL. Says why the first start failed, for a child that does not say so itself. */
    void (*explain)(void *arg, struct fault *fault);
    void *arg;
};

/* What to do once every child is ready. It may add children and ask for a further step. */
typedef enum smc_err (*supervisor_step)(void *arg, struct fault *fault);

enum smc_err supervisor_new(struct event_base *base, struct supervisor **out, struct fault *fault);
void supervisor_free(struct supervisor *supervisor);

/* Starts the child at once, and again whenever it dies or hangs. */
enum smc_err supervisor_add(struct supervisor *supervisor, const struct supervised *child,
                            struct fault *fault);
void supervisor_when_ready(struct supervisor *supervisor, supervisor_step step, void *arg);

/* Runs until process_quit or a signal to stop. Fails when a step does, or when a child gives up
 * before it was ever ready. */
enum smc_err supervisor_run(struct supervisor *supervisor, struct fault *fault);
/* Returns when every child has ended. */
void supervisor_stop(struct supervisor *supervisor);
