/* smcgw up - starts the database, prepares it, and keeps the centre's processes running. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/file.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/cli/credentials.h"
#include "gateway/cli/listener.h"
#include "gateway/cli/lock.h"
#include "gateway/cli/postgres.h"
#include "gateway/cli/role.h"
#include "gateway/config/sample.h"
#include "gateway/config/state_files.h"
#include "gateway/numbering/numbering_check.h"
#include "gateway/process/privilege.h"
#include "gateway/process/process.h"
#include "gateway/process/sibling.h"
#include "gateway/process/socket.h"

enum { DATABASE_RETRY_US = 500000 };

static const char help[] =
    "Usage: smcgw up --dir DIR [OPTION]...\n\n"
    "Runs the whole service until SIGINT or SIGTERM. SIGHUP reloads the settings.\n"
    "Without database.url it keeps a private PostgreSQL under DIR.\n\n"
    "Options:\n" CONFIG_OPTIONS_HELP
    "  --http HOST:PORT         REST and the console (default: 127.0.0.1:8080)\n"
    "  --smpp HOST:PORT         SMPP (default: 127.0.0.1:2775)\n"
    "  --sim HOST:PORT          the demo's telephones (default: 127.0.0.1:8081)\n\n"
    "Examples:\n"
    "  smcgw up --dir ./state --demo\n"
    "  smcgw up --dir /var/lib/smcgw --config /etc/smcgw/smcgw.conf --http 0.0.0.0:8080\n"
    "  smcgw up --dir ./state --set database.url=env:DATABASE_URL --set log.level=debug\n";

struct up {
    const struct config_source *source;
    struct cluster cluster;
    struct supervisor *supervisor;
    struct program {
        char *path; /* NULL: the role does not run here */
        const char **argv;
    } programs[ROLE_COUNT];
    int64_t database_deadline_ms;
};

static enum smc_err write_sample(const char *dir, struct fault *fault)
{
    enum smc_err err = SMC_OK;
    struct stat info;
    char *path = memory_format("%s/" CONFIG_FILE_NAME, dir);
    if (lstat(path, &info) != 0) {
        char *sample = config_sample();
        err = file_write(path, sample, 0600, fault);
        free(sample);
    }
    free(path);
    return err;
}

static enum smc_err write_api_url(const struct config *config, struct fault *fault)
{
    char address[SOCKET_ADDRESS_SIZE];
    struct config_address reachable = config->http.listen;
    if (text_equal(reachable.host, "0.0.0.0") || text_equal(reachable.host, "::"))
        TEXT_COPY(reachable.host, "localhost");
    char *path = memory_format("%s/" STATE_API_URL_FILE, config->dir);
    char *url = memory_format("%s://%s\n", *config->http.tls_certificate ? "https" : "http",
                              socket_format_address(&reachable, address));
    enum smc_err err = file_write(path, url, 0644, fault);
    free(url);
    free(path);
    return err;
}

static enum smc_err choose_roles(struct up *up, const struct config *config, struct fault *fault)
{
    bool chosen[ROLE_COUNT] = { 0 };
    enum smc_err err = role_choose(config, chosen, fault);
    for (enum role role = 0; role < ROLE_COUNT; role++)
        if (chosen[role]) {
            char *path = process_sibling_path(role_name(role));
            up->programs[role] = (struct program){ path, options_repeat(path, up->source) };
        }
    return err;
}

static bool listens(const struct up *up, enum role role, const struct config_address *address)
{
    return up->programs[role].path && *address->host;
}

static enum smc_err check_ports(const struct up *up, const struct config *config,
                                struct fault *fault)
{
    const struct {
        const char *name;
        enum role role;
        const struct config_address *address;
    } ports[] = { { "http", ROLE_NORTH, &config->http.listen },
                  { "smpp", ROLE_NORTH, &config->smpp.listen },
                  { "sim", ROLE_SIM, &config->sim.listen } };
    int fds[COUNT_OF(ports)];
    size_t held = 0;
    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < COUNT_OF(ports) && !err; i++) {
        if (!listens(up, ports[i].role, ports[i].address))
            continue;
        err = listener_reserve(ports[i].name, ports[i].address, &fds[held], fault);
        held += !err;
    }
    while (held > 0)
        close(fds[--held]);
    return err;
}

static enum smc_err start_program(void *arg, const struct supervisor_contact *contact, pid_t *pid,
                                  struct fault *fault)
{
    const struct program *program = arg;
    char notify[64], watchdog[64], settings[] = PROCESS_SETTINGS_VARIABLE "=" CHILD_INHERITED_PATH;
    TEXT_FORMAT(notify, "NOTIFY_SOCKET=%s", contact->notify_socket);
    TEXT_FORMAT(watchdog, "WATCHDOG_USEC=%lld", (long long)contact->watchdog_ms * 1000);
    int copy_fd = memfd_create("settings", MFD_CLOEXEC);
    /* SIGKILL is safe: whatever a process acknowledged is in the database. */
    struct child_plan plan = { .argv = program->argv,
                               .variables = (char *[]){ notify, watchdog, settings, NULL },
                               .inherited_fd = &copy_fd,
                               .orphan_signal = SIGKILL };
    enum smc_err err;
    if (copy_fd < 0 || dprintf(copy_fd, "%s", process_config()->file_text) < 0)
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot copy the settings: %m");
    else
        err = child_start(&plan, pid, fault);
    if (copy_fd >= 0)
        close(copy_fd);
    return err;
}

static enum smc_err supervise_role(struct up *up, enum role role, struct fault *fault)
{
    struct supervised child = { .name = role_name(role),
                                .tier = role == ROLE_SIM ? TIER_EXCHANGE : TIER_SERVICE,
                                .stop_signal = SIGTERM,
                                .reloads = true,
                                .start = start_program,
                                .arg = &up->programs[role] };
    return up->programs[role].path ? supervisor_add(up->supervisor, &child, fault) : SMC_OK;
}

static void print_banner(const struct up *up, const struct config *config)
{
    char address[SOCKET_ADDRESS_SIZE];
    printf("\nsmcgw is ready.\n");
    if (listens(up, ROLE_NORTH, &config->http.listen))
        printf("  REST         %s://%s/\n", *config->http.tls_certificate ? "https" : "http",
               socket_format_address(&config->http.listen, address));
    if (listens(up, ROLE_NORTH, &config->smpp.listen))
        printf("  SMPP         %s\n", socket_format_address(&config->smpp.listen, address));
    if (listens(up, ROLE_SIM, &config->sim.listen))
        printf("  Telephones   http://%s/\n", socket_format_address(&config->sim.listen, address));
    printf("  Credentials  %s/" STATE_CREDENTIALS_FILE "\n", config->dir);
    if (up->source->file)
        printf("  Settings     %s\n\n", up->source->file);
    else
        printf("  Settings     %s/" CONFIG_FILE_NAME "\n\n", config->dir);
    fflush(stdout);
    clearerr(stdout); /* the service runs whether or not anyone reads this */
}

static enum smc_err announce(void *up, struct fault *fault)
{
    (void)fault;
    log_info("ready", LOG_TEXT("version", SMCGW_VERSION));
    print_banner(up, process_config());
    process_ready();
    return SMC_OK;
}

static enum smc_err start_service(void *arg, struct fault *fault)
{
    struct up *up = arg;
    enum smc_err err = credentials_install(process_config(), fault);
    if (err == SMC_ERR_UNAVAILABLE && clock_steady_ms() < up->database_deadline_ms) {
        log_warning("waiting for the database", LOG_TEXT("reason", fault->detail));
        usleep(DATABASE_RETRY_US);
        supervisor_when_ready(up->supervisor, start_service, up);
        return SMC_OK;
    }
    for (enum role role = ROLE_SCHEDULER; role <= ROLE_NORTH && !err; role++)
        err = supervise_role(up, role, fault);
    supervisor_when_ready(up->supervisor, announce, up);
    return err;
}

/* The exchange comes first, so that its telephones are there once /healthz answers. */
static enum smc_err supervise(struct up *up, const struct config *config, struct fault *fault)
{
    enum smc_err err = supervise_role(up, ROLE_SIM, fault);
    if (!err && config->private_database)
        err = postgres_supervise(&up->cluster, up->supervisor, fault);
    if (!err) {
        up->database_deadline_ms = clock_steady_ms() + config->process.database_wait.ms;
        supervisor_when_ready(up->supervisor, start_service, up);
        err = supervisor_run(up->supervisor, fault);
    }
    supervisor_stop(up->supervisor);
    return err;
}

static enum smc_err run(struct up *up, struct fault *fault)
{
    struct event_base *base =
        process_start_command("up", up->source, PRIVILEGE_FILLS_DIR, numbering_check);
    const struct config *config = process_config();
    enum smc_err err = choose_roles(up, config, fault);
    if (!err)
        err = lock_dir(config->dir, fault);
    if (!err)
        err = check_ports(up, config, fault);
    if (!err && !up->source->file)
        err = write_sample(config->dir, fault);
    if (!err && listens(up, ROLE_NORTH, &config->http.listen))
        err = write_api_url(config, fault);
    if (!err)
        err = supervisor_new(base, &up->supervisor, fault);
    if (!err) {
        err = supervise(up, config, fault);
        supervisor_free(up->supervisor);
    }
    for (int role = 0; role < ROLE_COUNT; role++) {
        free(up->programs[role].path);
        free((void *)up->programs[role].argv);
    }
    process_finish();
    return err;
}

int up_command(int argc, char **argv)
{
    static struct config_options options;
    const struct option_row rows[] = { CONFIG_OPTIONS(&options),
                                       { "http", .settings = &options, .setting = "http.listen" },
                                       { "smpp", .settings = &options, .setting = "smpp.listen" },
                                       { "sim", .settings = &options, .setting = "sim.listen" },
                                       { 0 } };
    options_read_only(argc, argv, help, rows);
    if (!options.source.dir || !*options.source.dir)
        options_refuse("--dir DIR is required");
    struct up up = { .source = &options.source };
    struct fault fault;
    if (lock_make_dir(options.source.dir, &fault) || run(&up, &fault))
        return command_failed(&fault);
    return EXIT_SUCCESS;
}
