#include "gateway/cli/up_options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/cli/command.h"

enum { OPTION_LISTEN = 'l' };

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

static const struct option table[] = {
    CONFIG_LONG_OPTIONS,
    { "http", required_argument, NULL, OPTION_LISTEN },
    { "smpp", required_argument, NULL, OPTION_LISTEN },
    { "sim", required_argument, NULL, OPTION_LISTEN },
    { "help", no_argument, NULL, 'h' },
    { 0 },
};

static bool take(struct up_options *options, int option, const char *name)
{
    if (option != OPTION_LISTEN && option != CONFIG_OPTION_SET)
        return config_options_take(&options->config, option, optarg);
    char *argument = option == OPTION_LISTEN ? memory_format("--set=%s.listen=%s", name, optarg)
                                             : memory_format("--set=%s", optarg);
    options->argv[options->argc++] = argument;
    return config_options_take(&options->config, CONFIG_OPTION_SET, argument + strlen("--set="));
}

bool up_options_read(struct up_options *options, int argc, char **argv, int *exit_code)
{
    const struct config_source *source = &options->config.source;
    options->argv[options->argc++] = memory_text(argv[0]);
    for (int option, row = 0; (option = getopt_long(argc, argv, "h", table, &row)) != -1;) {
        if (option == 'h') {
            fputs(help, stdout);
            *exit_code = EXIT_SUCCESS;
            return false;
        }
        if (!take(options, option, table[row].name)) {
            *exit_code = command_misused(argv[0], NULL);
            return false;
        }
    }
    if (optind < argc || !source->dir || !*source->dir) {
        *exit_code = command_misused(argv[0], optind < argc ? "takes only options"
                                                            : "--dir DIR is required");
        return false;
    }
    options->argv[options->argc++] = memory_format("--dir=%s", source->dir);
    if (source->file)
        options->argv[options->argc++] = memory_format("--config=%s", source->file);
    if (source->demo)
        options->argv[options->argc++] = memory_text("--demo");
    return true;
}

void up_options_free(struct up_options *options)
{
    for (int i = 0; i < options->argc; i++)
        free(options->argv[i]);
}
