/* options.h - the command-line options that say where settings come from. */
#pragma once
#include <getopt.h>

#include "gateway/config/config.h"

enum { CONFIG_OVERRIDES_MAX = 1024 };
enum { CONFIG_OPTION_DIR = 0x1000, CONFIG_OPTION_FILE, CONFIG_OPTION_DEMO, CONFIG_OPTION_SET };

/* clang-format off */
/* Rows for getopt_long's table, and their lines for --help. */
#define CONFIG_LONG_OPTIONS \
    { "dir", required_argument, NULL, CONFIG_OPTION_DIR }, \
    { "config", required_argument, NULL, CONFIG_OPTION_FILE }, \
    { "demo", no_argument, NULL, CONFIG_OPTION_DEMO }, \
    { "set", required_argument, NULL, CONFIG_OPTION_SET }
#define CONFIG_OPTIONS_HELP \
    "  --dir DIR                the folder that holds the centre's state\n" \
    "  --config FILE            the settings (default: DIR/" CONFIG_FILE_NAME ")\n" \
    "  --demo                   start from the demo's settings\n" \
    "  --set SECTION.KEY=VALUE  override one setting; may be repeated\n"
/* clang-format on */

/* Starts zeroed. source points into the struct, so do not copy it. */
struct config_options {
    struct config_source source;
    const char *overrides[CONFIG_OVERRIDES_MAX];
};

/* Takes what getopt_long returned; the argument is borrowed. False for any other option, and
 * for one --set too many, which it reports as getopt_long would. */
bool config_options_take(struct config_options *options, int option, const char *argument);
