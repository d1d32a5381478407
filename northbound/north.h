/* north.h - what the parts of smcgw-north share, and what each of them offers to main.c. */
#pragma once
#include "gateway/runtime/runner.h"
#include "gateway/runtime/watcher.h"

struct north {
    struct event_base *base;
    struct runner *accepts; /* short jobs that share their commits: submissions */
    struct runner *logins;  /* key look-ups, which must not wait behind other work */
    struct runner *queries; /* a transaction each */
    struct runner *batches; /* the same, for long ones */
    struct watcher *watcher;
    bool closing; /* the runners are ending: a job's `done` must post no more */
};

/* runner_post, or `done` with a fault at once if it is too late. */
void north_post(const struct north *north, struct runner *runner, struct job *job);

struct north_part {
    /* A part that is switched off succeeds and leaves *part NULL. */
    enum smc_err (*start)(struct north *north, void **part, struct fault *fault);
    /* Takes no new work, and calls drained once the work in hand is done. May be NULL. */
    void (*drain)(void *part, void (*drained)(void *arg), void *arg);
    /* Comes after the `done` of every job, but not always after `drained`. */
    void (*free)(void *part);
};
