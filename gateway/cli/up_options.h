/* up_options.h - the command line of `smcgw up`. */
#pragma once
#include "gateway/config/options.h"

struct up_options {
    struct config_options config;
    /* The same settings as process_start reads them: what each child is given. */
    char *argv[1 + 3 + CONFIG_OVERRIDES_MAX + 1];
    int argc;
};

/* False when there is nothing more to do; *exit_code is set then. Free options either way. */
bool up_options_read(struct up_options *options, int argc, char **argv, int *exit_code);
void up_options_free(struct up_options *options);
