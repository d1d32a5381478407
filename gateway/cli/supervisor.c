#include "gateway/cli/supervisor.h"

#include <assert.h>
#include <event2/event.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/file.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/cli/child.h"
#include "gateway/config/state_files.h"
#include "gateway/process/process.h"

enum {
    POLL_MS = 10,
    NOTIFICATION_SIZE = 4096,
    SETTLED_AFTER_MS = 5000, /* a child that ran this long is restarted as if for the first time */
    FIRST_START_TRIES = 3,
    STOP_MARGIN_MS = 5000, /* beyond the time that a child grants itself */
    DATABASE_STOP_MS = 60000,
    ROLL_CALLS_PER_TIMEOUT = 4,
};

struct child {
    struct supervised spec;
    pid_t pid; /* 0: not running */
    bool ready, was_ready, reloading;
    int64_t started_ms, restart_ms;
    size_t deaths; /* in a row */
    unsigned missed_roll_calls;
};

struct supervisor {
    struct child children[SUPERVISOR_CHILDREN_MAX];
    size_t count;
    int notify_fd;
    struct supervisor_contact contact;
    struct event *notified, *child_ended, *hangup, *timer, *roll_call;
    supervisor_step step;
    void *step_arg;
    struct fault failure;
    struct writer reload_errors;
};

static struct child *end_of(struct supervisor *supervisor)
{
    return supervisor->children + supervisor->count;
}

static enum smc_err start(struct supervisor *supervisor, struct child *child, struct fault *fault)
{
    child->started_ms = clock_steady_ms();
    enum smc_err err = child->spec.start(child->spec.arg, &supervisor->contact, &child->pid, fault);
    if (!err)
        log_info("process started", LOG_TEXT("name", child->spec.name), LOG_INT("pid", child->pid));
    return err;
}

/* Returns the pause. */
static int64_t plan_restart(struct child *child)
{
    const struct config_durations *pauses = &process_config()->process.restart_after;
    int64_t now = clock_steady_ms();
    if (child->ready && now - child->started_ms >= SETTLED_AFTER_MS)
        child->deaths = 0;
    int64_t pause_ms = pauses->count ? pauses->ms[MIN(child->deaths, pauses->count - 1)] : POLL_MS;
    child->deaths++;
    child->ready = false;
    child->restart_ms = now + pause_ms;
    return pause_ms;
}

static void handle_death(struct supervisor *supervisor, struct child *child, int status)
{
    char cause[CHILD_STATUS_SIZE];
    child_describe_status(status, cause);
    child->pid = 0;
    if (!child->was_ready && (WIFEXITED(status) || child->deaths + 1 >= FIRST_START_TRIES)) {
        fault_describe(&supervisor->failure, SMC_ERR_SYSTEM, NULL, "%s could not start (%s)",
                       child->spec.name, cause);
        if (child->spec.explain)
            child->spec.explain(child->spec.arg, &supervisor->failure);
        return;
    }
    log_error("process died", LOG_TEXT("name", child->spec.name), LOG_TEXT("cause", cause),
              LOG_INT("restart_in_ms", plan_restart(child)));
}

/* Reaps strangers too: as process 1 of a container, we inherit every orphan. */
static void reap(struct supervisor *supervisor)
{
    int status;
    for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;)
        for (struct child *child = supervisor->children; child < end_of(supervisor); child++)
            if (child->pid == pid)
                handle_death(supervisor, child, status);
}

/* A child also says READY after each reload. */
static void mark_ready(struct child *child)
{
    if (child->was_ready && !child->ready)
        log_info("process recovered", LOG_TEXT("name", child->spec.name));
    child->ready = child->was_ready = true;
}

/* `smcgw reload` waits for this file. */
static void note_reloaded(struct supervisor *supervisor, struct child *answered, const char *errors)
{
    answered->reloading = false;
    writer_text(&supervisor->reload_errors, errors);
    for (struct child *child = supervisor->children; child < end_of(supervisor); child++)
        if (child->pid && child->reloading)
            return;
    struct fault fault;
    char *path = memory_format("%s/" STATE_RELOAD_FILE, process_config()->dir);
    if (file_write(path, writer_string(&supervisor->reload_errors), 0600, &fault))
        log_warning("cannot record a reload", LOG_TEXT("cause", fault.detail));
    free(path);
    writer_free(&supervisor->reload_errors);
}

static void hear(struct supervisor *supervisor, struct child *child, const char *state)
{
    if (child->reloading && text_starts_with(state, PROCESS_RELOADED))
        note_reloaded(supervisor, child, state + strlen(PROCESS_RELOADED));
    child->missed_roll_calls = 0;
    if (text_equal(state, "READY=1"))
        mark_ready(child);
}

/* Anyone may write to the socket; the kernel vouches for the sender's process id. */
static void read_notifications(struct supervisor *supervisor)
{
    for (;;) {
        _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct ucred))];
        char text[NOTIFICATION_SIZE] = "";
        struct msghdr message = { .msg_iov = &(struct iovec){ text, sizeof text - 1 },
                                  .msg_iovlen = 1,
                                  .msg_control = control,
                                  .msg_controllen = sizeof control };
        if (recvmsg(supervisor->notify_fd, &message, MSG_DONTWAIT) < 0)
            return;
        struct cmsghdr *header = CMSG_FIRSTHDR(&message);
        if (!header || header->cmsg_type != SCM_CREDENTIALS)
            continue;
        struct ucred sender;
        memcpy(&sender, CMSG_DATA(header), sizeof sender);
        for (struct child *child = supervisor->children; child < end_of(supervisor); child++)
            if (child->pid && child->pid == sender.pid)
                hear(supervisor, child, text);
    }
}

/* Silence is counted in our own turns, so that a pause of the whole machine condemns nobody. */
static void call_the_roll(evutil_socket_t fd, short what, void *arg)
{
    struct supervisor *supervisor = arg;
    (void)fd, (void)what;
    for (struct child *child = supervisor->children; child < end_of(supervisor); child++)
        if (child->pid && child->ready && !child->spec.is_ready &&
            child->missed_roll_calls++ == ROLL_CALLS_PER_TIMEOUT) {
            log_error("process hangs", LOG_TEXT("name", child->spec.name));
            kill(child->pid, SIGKILL);
        }
}

static void tend(struct supervisor *supervisor, struct child *child)
{
    struct fault fault;
    if (!child->pid && clock_steady_ms() >= child->restart_ms && start(supervisor, child, &fault))
        log_error("cannot restart", LOG_TEXT("name", child->spec.name),
                  LOG_TEXT("reason", fault.detail), LOG_INT("restart_in_ms", plan_restart(child)));
    if (child->pid && !child->ready && child->spec.is_ready &&
        child->spec.is_ready(child->spec.arg, child->pid))
        mark_ready(child);
}

static void look_again_soon(struct supervisor *supervisor)
{
    timer_start(supervisor->timer, POLL_MS);
}

/* Every event leads here. The timer runs only while something is not ready. */
static void review(evutil_socket_t fd, short what, void *arg)
{
    struct supervisor *supervisor = arg;
    (void)fd, (void)what;
    read_notifications(supervisor);
    reap(supervisor);
    if (supervisor->failure.code) {
        process_quit();
        return;
    }
    bool all_ready = true;
    for (struct child *child = supervisor->children; child < end_of(supervisor); child++) {
        tend(supervisor, child);
        all_ready &= child->ready;
    }
    supervisor_step step = supervisor->step;
    if (!all_ready) {
        look_again_soon(supervisor);
    } else if (step) {
        struct fault fault;
        supervisor->step = NULL;
        if (step(supervisor->step_arg, &fault)) {
            supervisor->failure = fault;
            process_quit();
        }
    }
}

static void on_hangup(evutil_socket_t number, short what, void *arg)
{
    struct supervisor *supervisor = arg;
    (void)what;
    writer_free(&supervisor->reload_errors);
    for (struct child *child = supervisor->children; child < end_of(supervisor); child++) {
        child->reloading = child->pid && child->spec.reloads;
        if (child->reloading)
            kill(child->pid, number);
    }
}

/* Binding to no name at all makes the kernel choose an abstract one. */
static bool open_notify_socket(struct supervisor *supervisor)
{
    struct sockaddr_un address = { .sun_family = AF_UNIX };
    socklen_t len = sizeof address;
    int fd = supervisor->notify_fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    return fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_PASSCRED, &(int){ 1 }, sizeof(int)) == 0 &&
           bind(fd, (struct sockaddr *)&address, sizeof address.sun_family) == 0 &&
           getsockname(fd, (struct sockaddr *)&address, &len) == 0 &&
           TEXT_FORMAT(supervisor->contact.notify_socket, "@%s", address.sun_path + 1);
}

static struct event *watch(struct event *event)
{
    event_add(memory_checked(event), NULL);
    return event;
}

enum smc_err supervisor_new(struct event_base *base, struct supervisor **out, struct fault *fault)
{
    struct supervisor *supervisor = MEMORY_NEW(struct supervisor);
    if (!open_notify_socket(supervisor)) {
        fault_describe(fault, SMC_ERR_SYSTEM, NULL, "cannot open a Unix socket: %m");
        if (supervisor->notify_fd >= 0)
            close(supervisor->notify_fd);
        writer_free(&supervisor->reload_errors);
        free(supervisor);
        return SMC_ERR_SYSTEM;
    }
    supervisor->notified =
        watch(event_new(base, supervisor->notify_fd, EV_READ | EV_PERSIST, review, supervisor));
    supervisor->child_ended = watch(evsignal_new(base, SIGCHLD, review, supervisor));
    supervisor->hangup = watch(evsignal_new(base, SIGHUP, on_hangup, supervisor));
    supervisor->timer = memory_checked(evtimer_new(base, review, supervisor));
    supervisor->contact.watchdog_ms = process_config()->process.hung_after.ms;
    supervisor->roll_call =
        memory_checked(event_new(base, -1, EV_PERSIST, call_the_roll, supervisor));
    timer_start(supervisor->roll_call, supervisor->contact.watchdog_ms / ROLL_CALLS_PER_TIMEOUT);
    *out = supervisor;
    return SMC_OK;
}

void supervisor_free(struct supervisor *supervisor)
{
    event_free(supervisor->notified);
    event_free(supervisor->child_ended);
    event_free(supervisor->hangup);
    event_free(supervisor->timer);
    event_free(supervisor->roll_call);
    close(supervisor->notify_fd);
    free(supervisor);
}

enum smc_err supervisor_add(struct supervisor *supervisor, const struct supervised *spec,
                            struct fault *fault)
{
    assert(supervisor->count < SUPERVISOR_CHILDREN_MAX);
    struct child *child = &supervisor->children[supervisor->count++];
    child->spec = *spec;
    look_again_soon(supervisor);
    return start(supervisor, child, fault);
}

void supervisor_when_ready(struct supervisor *supervisor, supervisor_step step, void *arg)
{
    supervisor->step = step;
    supervisor->step_arg = arg;
    look_again_soon(supervisor);
}

enum smc_err supervisor_run(struct supervisor *supervisor, struct fault *fault)
{
    process_run(NULL, NULL);
    *fault = supervisor->failure;
    return fault->code;
}

static void await_end(struct supervisor *supervisor, struct child *child, int64_t deadline_ms)
{
    int status = 0;
    while (waitpid(child->pid, &status, WNOHANG) == 0) {
        if (clock_steady_ms() >= deadline_ms)
            kill(child->pid, SIGKILL);
        read_notifications(supervisor); /* or a full socket would hold up the children */
        usleep(POLL_MS * 1000);
    }
    char cause[CHILD_STATUS_SIZE];
    bool stopped_early = WIFSIGNALED(status) && WTERMSIG(status) == child->spec.stop_signal;
    if (status != 0 && !stopped_early)
        log_error("process died", LOG_TEXT("name", child->spec.name),
                  LOG_TEXT("cause", child_describe_status(status, cause)));
    else
        log_info("process stopped", LOG_TEXT("name", child->spec.name));
    child->pid = 0;
}

void supervisor_stop(struct supervisor *supervisor)
{
    int64_t grace_ms = process_config()->process.stop_within.ms + STOP_MARGIN_MS;
    for (enum supervisor_tier tier = TIER_SERVICE; tier <= TIER_DATABASE; tier++) {
        int64_t deadline_ms =
            clock_steady_ms() + (tier == TIER_DATABASE ? DATABASE_STOP_MS : grace_ms);
        for (struct child *child = supervisor->children; child < end_of(supervisor); child++)
            if (child->pid && child->spec.tier == tier)
                kill(child->pid, child->spec.stop_signal);
        for (struct child *child = supervisor->children; child < end_of(supervisor); child++)
            if (child->pid && child->spec.tier == tier)
                await_end(supervisor, child, deadline_ms);
    }
}
