/* smcgw config */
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
    options_read_only(argc, argv, help, &(struct option_row){ 0 });
    char *sample = config_sample();
    fputs(sample, stdout);
    free(sample);
    return EXIT_SUCCESS;
}
