/* smcgw check */
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/cli/check_database.h"
#include "gateway/cli/child.h"
#include "gateway/cli/command.h"
#include "gateway/cli/role.h"
#include "gateway/config/options.h"
#include "gateway/numbering/numbering_check.h"
#include "gateway/process/finding.h"
#include "gateway/process/privilege.h"
#include "gateway/process/sibling.h"

static const char help[] =
    "Usage: smcgw check [OPTION]...\n\n"
    "Examines the settings, the user, the database, the spans and trunks, the speech engine and\n"
    "the mail relay, and says how to mend what it finds. It sends nothing. While a worker runs,\n"
    "its own word is taken for the ports; otherwise they are opened for a few seconds.\n\n"
    "Options:\n" CONFIG_OPTIONS_HELP "  --json                   one object a line\n"
    "\nExit status: 0 no problem, though there may be warnings; 1 a problem.\n\n"
    "Example:\n  smcgw check --dir /var/lib/smcgw --config /etc/smcgw/smcgw.conf\n";

static struct config *check_settings(const struct config_source *source, bool roles[ROLE_COUNT])
{
    struct config *config = NULL;
    struct fault fault;
    if (config_load(source, &config, &fault) || numbering_check(config, &fault) ||
        role_choose(config, roles, &fault)) {
        finding_report(FINDING_PROBLEM, "settings",
                       text_equal(fault.field, "dir") ? "`smcgw up` makes the folder."
                                                      : "`smcgw config` explains every key.",
                       "%s", fault.detail);
        config_free(config);
        return NULL;
    }
    finding_report(FINDING_OK, "settings", NULL, "dial plan %s, %zu span(s), %zu trunk(s)",
                   config->dialplan.country, config->span.count, config->trunk.count);
    return config;
}

static void check_certificates(const struct config *config)
{
    const char *const files[][2] = {
        { "http.tls_certificate", config->http.tls_certificate },
        { "http.tls_key", config->http.tls_key },
        { "smpp.tls_certificate", config->smpp.tls_certificate },
        { "smpp.tls_key", config->smpp.tls_key },
        { "smpp.tls_ca", config->smpp.tls_ca },
        { "webhook.ca_file", config->webhook.ca_file },
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (*files[i][1] && access(files[i][1], R_OK) != 0)
            finding_report(FINDING_PROBLEM, "tls",
                           "Give the full path of a PEM file that it may read.",
                           "%s: cannot read %s: %m", files[i][0], files[i][1]);
}

/* True unless it found a problem. */
static bool run_sibling(const char *name, const struct config_source *source)
{
    char *path = process_sibling_path(name);
    const char **argv = options_repeat(path, source);

    struct fault fault;
    pid_t pid;
    int status = -1;
    char cause[CHILD_STATUS_SIZE];
    if (child_start(&(struct child_plan){ .argv = argv, .orphan_signal = SIGKILL }, &pid, &fault))
        finding_report(FINDING_PROBLEM, "programs", "Install smcgw again.", "%s", fault.detail);
    else
        waitpid(pid, &status, 0);
    if (status > 0 && !WIFEXITED(status))
        finding_report(FINDING_PROBLEM, "programs", "Run it by hand to see why.", "%s died (%s)",
                       path, child_describe_status(status, cause));
    free(path);
    free((void *)argv);
    return status == 0;
}

int check_command(int argc, char **argv)
{
    /* The programs that it runs log only errors, unless a --set says otherwise. */
    static struct config_options options = { .source = { .overrides = options.overrides,
                                                         .override_count = 1 },
                                             .overrides = { "log.level=error" } };
    bool json = false;
    const struct option_row rows[] = { CONFIG_OPTIONS(&options), { "json", .flag = &json }, { 0 } };
    options_read_only(argc, argv, help, rows);
    if (!options.source.dir && !options.source.file)
        options.source.dir = command_default_dir();

    setenv(FINDING_VARIABLE, json ? "json" : "", 1);
    bool roles[ROLE_COUNT] = { 0 };
    struct config *config = check_settings(&options.source, roles);
    if (!config)
        return EXIT_FAILURE;
    privilege_examine(config, &options.source);
    if (roles[ROLE_NORTH])
        check_certificates(config);
    bool worker_runs = check_database(config);
    config_free(config);
    if (!worker_runs)
        setenv(FINDING_VARIABLE, json ? "json ports" : "ports", 1);
    bool well = run_sibling("channel", &options.source);
    well &= run_sibling("north", &options.source);
    return well ? finding_exit_code() : EXIT_FAILURE;
}
