/* smcgw check */
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/config_options.h"
#include "gateway/base/finding.h"
#include "gateway/base/memory.h"
#include "gateway/base/process.h"
#include "gateway/base/text.h"
#include "gateway/cli/check_database.h"
#include "gateway/cli/child.h"
#include "gateway/cli/command.h"
#include "gateway/sms/dialplan.h"

static const char help[] =
    "Usage: smcgw check [OPTION]...\n\n"
    "Examines the settings, the database, the spans and trunks, the speech engine and the mail\n"
    "relay, and says how to mend what it finds. It sends nothing. While a worker runs, its own\n"
    "word is taken for the ports; otherwise they are opened for a few seconds.\n\n"
    "Options:\n" CONFIG_OPTIONS_HELP "  --json                   one object a line\n"
    "\nExit status: 0 no problem, though there may be warnings; 1 a problem.\n\n"
    "Example:\n  smcgw check --dir /var/lib/smcgw --config /etc/smcgw/smcgw.conf\n";

static struct config *check_settings(const struct config_source *source)
{
    struct config *config = NULL;
    struct fault fault;
    if (config_load(source, &config, &fault) || dialplan_check(&config->dialplan, &fault)) {
        finding_report(FINDING_PROBLEM, "settings", "`smcgw config` explains every key.", "%s",
                       fault.detail);
        if (config)
            config_free(config);
        return NULL;
    }
    finding_report(FINDING_OK, "settings", NULL, "dial plan %s, %zu span(s), %zu trunk(s)",
                   config->dialplan.country, config->span.count, config->trunk.count);
    return config;
}

/* True unless it found a problem. */
static bool run_sibling(const char *name, const struct config_source *source)
{
    const char **argv = memory_zeroed(2 * source->override_count + 10, sizeof *argv);
    char *path = process_sibling_path(name);
    size_t count = 0;
    argv[count++] = path;
    argv[count++] = "--set=log.level=error";
    const char *const options[][2] = { { "--dir", source->dir }, { "--config", source->file } };
    for (size_t i = 0; i < COUNT_OF(options); i++)
        for (size_t k = 0; k < 2 && options[i][1]; k++)
            argv[count++] = options[i][k];
    for (size_t i = 0; i < source->override_count; i++) {
        argv[count++] = "--set";
        argv[count++] = source->overrides[i];
    }
    argv[count] = source->demo ? "--demo" : NULL;

    struct fault fault;
    pid_t pid;
    int status = -1;
    if (child_start(&(struct child_plan){ .argv = argv, .orphan_signal = SIGKILL }, &pid, &fault))
        finding_report(FINDING_PROBLEM, "programs", "Install smcgw again.", "%s", fault.detail);
    else
        waitpid(pid, &status, 0);
    free(path);
    free((void *)argv);
    return status == 0;
}

int check_command(int argc, char **argv)
{
    static const struct option table[] = { CONFIG_LONG_OPTIONS,
                                           { "json", no_argument, NULL, 'j' },
                                           { "help", no_argument, NULL, 'h' },
                                           { 0 } };
    static struct config_options options;
    bool json = false;
    for (int option; (option = getopt_long(argc, argv, "h", table, NULL)) != -1;) {
        if (option == 'h') {
            fputs(help, stdout);
            return EXIT_SUCCESS;
        }
        json |= option == 'j';
        if (option != 'j' && !config_options_take(&options, option, optarg))
            return command_misused(argv[0], NULL);
    }
    if (optind < argc)
        return command_misused(argv[0], "takes only options");
    if (!options.source.dir && !options.source.file)
        options.source.dir = command_default_dir();

    setenv(FINDING_VARIABLE, json ? "json" : "", 1);
    struct config *config = check_settings(&options.source);
    if (!config)
        return EXIT_FAILURE;
    bool worker_runs = check_database(config);
    config_free(config);
    if (!worker_runs)
        setenv(FINDING_VARIABLE, json ? "json ports" : "ports", 1);
    bool well = run_sibling("channel", &options.source);
    well &= run_sibling("north", &options.source);
    return well ? finding_exit_code() : EXIT_FAILURE;
}
