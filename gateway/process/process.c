#include "gateway/process/process.h"

#include <err.h>
#include <errno.h>
#include <event2/event.h>
#include <event2/thread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/base/writer.h"
#include "gateway/config/options.h"
#include "gateway/process/notify.h"
#include "gateway/process/privilege.h"

static const int handled_signals[] = { SIGHUP, SIGINT, SIGTERM };

static struct {
    const char *role;
    struct config_source source;
    process_numbering_check *check_numbering;
    bool supervised;
    _Atomic(const struct config *) config;
    void **loaded; /* every config so far, since others may still point into any */
    size_t loaded_count;
    struct event_base *base;
    struct event *signals[COUNT_OF(handled_signals)];
    struct event *stop_deadline;
    struct event *watchdog; /* NULL: nobody watches */
    void (*stop)(void *arg);
    void *stop_arg;
    struct reload_hook {
        void (*run)(void *arg);
        void *arg;
    } * hooks;
    size_t hook_count;
    bool ready, running, stopping, quitting;
} process;

static void read_options(struct config_options *options, int argc, char **argv)
{
    const char *name = program_invocation_short_name;
    char help[1024];
    bool version = false;
    TEXT_FORMAT(help,
                "Usage: %s [OPTION]...\n\nOne process of the centre. `smcgw up` starts it.\n\n"
                "Options:\n" CONFIG_OPTIONS_HELP
                "\nExample:\n  %s --config /etc/smcgw/smcgw.conf\n",
                name, name);
    const struct option_row rows[] = { CONFIG_OPTIONS(options),
                                       { "version", .flag = &version },
                                       { 0 } };
    options_read_only(argc, argv, help, rows);
    if (version) {
        printf("%s %s\n", name, SMCGW_VERSION);
        exit(EXIT_SUCCESS);
    }
}

static enum smc_err load_settings(struct fault *fault)
{
    struct config *config = NULL;
    enum smc_err err = config_load(&process.source, &config, fault);
    if (!err && process.check_numbering)
        err = process.check_numbering(config, fault);
    if (err) {
        config_free(config);
        return err;
    }
    process.loaded = memory_resize(process.loaded, process.loaded_count + 1, sizeof(void *));
    process.loaded[process.loaded_count++] = config;
    process.config = config;
    log_configure(process.role, config->log.level, config->log.format);
    return SMC_OK;
}

static void reload(void)
{
    struct fault fault;
    bool announced = process.ready && !process.stopping; /* else READY would be untrue */
    struct writer outcome = { 0 };
    writer_text(&outcome, PROCESS_RELOADED);
    log_note_errors(&outcome);
    if (announced)
        notify_send("RELOADING=1");
    if (load_settings(&fault)) {
        log_error("keeping the old settings", LOG_TEXT("reason", fault.detail));
    } else {
        for (size_t i = 0; i < process.hook_count && process.running && !process.stopping; i++)
            process.hooks[i].run(process.hooks[i].arg);
        log_info("settings reloaded");
    }
    log_note_errors(NULL);
    if (process.supervised)
        notify_send(writer_string(&outcome));
    writer_free(&outcome);
    if (announced)
        notify_send("READY=1");
}

static void on_stop_deadline(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what, (void)arg;
    log_warning("stopping with work unfinished");
    process_quit();
}

static void begin_stop(void)
{
    int64_t ms = process_config()->process.stop_within.ms;
    timer_start(process.stop_deadline, ms);
    if (process.stop)
        process.stop(process.stop_arg);
    else
        process_quit();
}

static void on_signal(evutil_socket_t number, short what, void *arg)
{
    (void)what, (void)arg;
    if (number == SIGHUP) {
        reload();
    } else if (!process.stopping) {
        process.stopping = true;
        notify_send("STOPPING=1");
        if (process.running)
            begin_stop();
    }
}

static void on_libevent_message(int severity, const char *message)
{
    LOG_AT(severity >= EVENT_LOG_WARN ? LOG_LEVEL_WARNING : LOG_LEVEL_DEBUG, "event loop",
           LOG_TEXT("detail", message), LOG_INT(NULL, 0));
}

static void allow_many_connections(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

/* As a user that the settings name, they are read again, so that a file which a reload could not
 * read shows at the start. For a user that we choose, the access check has already tried that. */
static void leave_root(unsigned traits)
{
    struct fault fault;
    uid_t starter = geteuid();
    const char *named = process_config()->process.user;
    if (privilege_drop(process_config(), &process.source, traits, &fault))
        errx(EXIT_FAILURE, "%s", fault.detail);
    if (*named && geteuid() != starter && load_settings(&fault))
        errx(EXIT_FAILURE, "as the user %s: %s", named, fault.detail);
}

struct event_base *process_start(const char *role, int argc, char **argv,
                                 process_numbering_check *check)
{
    static struct config_options options;
    read_options(&options, argc, argv);
    struct event_base *base = process_start_command(role, &options.source, 0, NULL);
    struct fault fault;
    if (check(process_config(), &fault))
        log_warning("doubtful dial plan", LOG_TEXT("reason", fault.detail));
    process.check_numbering = check;
    return base;
}

struct event_base *process_start_command(const char *name, const struct config_source *source,
                                         unsigned traits, process_numbering_check *check)
{
    struct fault fault;
    process.role = name;
    process.check_numbering = check;
    process.source = *source;
    process.source.file_copy = getenv(PROCESS_SETTINGS_VARIABLE);
    process.supervised = process.source.file_copy != NULL;
    if (load_settings(&fault))
        errx(EXIT_FAILURE, "%s", fault.detail);
    /* A supervisor's child is what the supervisor is, whatever process.user has become since. */
    if (!process.source.file_copy)
        leave_root(traits);
    process.source.file_copy = NULL;
    unsetenv(PROCESS_SETTINGS_VARIABLE);

    allow_many_connections();
    signal(SIGPIPE, SIG_IGN);
    event_set_log_callback(on_libevent_message);
    evthread_use_pthreads();
    process.base = memory_checked(event_base_new());
    process.watchdog = notify_watchdog_new(process.base);
    process.stop_deadline = memory_checked(evtimer_new(process.base, on_stop_deadline, NULL));
    for (size_t i = 0; i < COUNT_OF(handled_signals); i++) {
        process.signals[i] =
            memory_checked(evsignal_new(process.base, handled_signals[i], on_signal, NULL));
        evsignal_add(process.signals[i], NULL);
    }
    return process.base;
}

const struct config *process_config(void)
{
    return process.config;
}

void process_on_reload(void (*run)(void *arg), void *arg)
{
    process.hooks = memory_resize(process.hooks, process.hook_count + 1, sizeof *process.hooks);
    process.hooks[process.hook_count++] = (struct reload_hook){ run, arg };
}

void process_ready(void)
{
    process.ready = true;
    notify_send("READY=1");
}

void process_run(void (*stop)(void *arg), void *arg)
{
    process.stop = stop;
    process.stop_arg = arg;
    process.running = true;
    if (process.stopping)
        begin_stop();
    if (!process.quitting)
        event_base_dispatch(process.base);
    process.running = false;
    evtimer_del(process.stop_deadline);
}

void process_quit(void)
{
    process.quitting = true;
    event_base_loopbreak(process.base);
}

void process_finish(void)
{
    for (size_t i = 0; i < COUNT_OF(handled_signals); i++) {
        event_free(process.signals[i]);
        signal(handled_signals[i], SIG_IGN); /* a late one must not spoil a clean exit */
    }
    event_free(process.stop_deadline);
    if (process.watchdog)
        event_free(process.watchdog);
    event_base_free(process.base);
    for (size_t i = 0; i < process.loaded_count; i++)
        config_free(process.loaded[i]);
    free(process.loaded);
    free(process.hooks);
    memset(&process, 0, sizeof process);
}

const char *process_name(void)
{
    static _Thread_local char name[64];
    char host[48] = "";
    if (!*name) {
        gethostname(host, sizeof host - 1);
        TEXT_FORMAT(name, "%s:%d", host, (int)getpid());
        text_mend_utf8(name);
    }
    return name;
}
