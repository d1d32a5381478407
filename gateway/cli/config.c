/* smcgw config */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "gateway/cli/command.h"
#include "gateway/config/sample.h"

static const char help[] = "Usage: smcgw config\n\n"
                           "Prints a settings file with every key, its default and its meaning.\n\n"
                           "Examples:\n"
                           "  smcgw config > smcgw.conf\n"
                           "  smcgw config | grep -B3 listen\n";

int config_command(int argc, char **argv)
{
    static const struct option table[] = { { "help", no_argument, NULL, 'h' }, { 0 } };
    int option = getopt_long(argc, argv, "h", table, NULL);
    if (option == 'h') {
        fputs(help, stdout);
        return EXIT_SUCCESS;
    }
    if (option != -1 || optind < argc)
        return command_misused(argv[0], option == -1 ? "takes no argument" : NULL);
    char *sample = config_sample();
    fputs(sample, stdout);
    free(sample);
    return EXIT_SUCCESS;
}
