/* options.h - reading a program's command line. Each option is a row that says where its value
 * goes, and every program gets --help.
 *
 *     const struct option_row rows[] = { { "json", .flag = &json }, CONFIG_OPTIONS(&options), { 0 }
 * }; struct arguments rest = options_read(argc, argv, help, rows);
 */
#pragma once
#include "gateway/config/config.h"

enum { EXIT_USAGE = 2, CONFIG_OVERRIDES_MAX = 1024 };

/* Where the settings come from. It starts zeroed, points into itself, and is never freed, so keep
 * it in a static variable. */
struct config_options {
    struct config_source source;
    const char *overrides[CONFIG_OVERRIDES_MAX];
};

struct option_list { /* the values of an option that may be repeated */
    const char *items[CONFIG_LIST_MAX];
    size_t count;
};

struct option_row { /* set one destination; a table ends with a NULL name */
    const char *name;
    bool *flag;
    const char **text;
    struct option_list *list;
    int64_t *number, min, max;
    struct config_options *settings; /* the value is an override, or that of the one `setting` */
    const char *setting;
};

/* clang-format off */
#define CONFIG_OPTIONS(options) \
    { "dir", .text = &(options)->source.dir }, \
    { "config", .text = &(options)->source.file }, \
    { "demo", .flag = &(options)->source.demo }, \
    { "set", .settings = (options) }
#define CONFIG_OPTIONS_HELP \
    "  --dir DIR                the folder that holds the centre's state\n" \
    "  --config FILE            the settings (default: DIR/" CONFIG_FILE_NAME ")\n" \
    "  --demo                   start from the demo's settings\n" \
    "  --set SECTION.KEY=VALUE  override one setting; may be repeated\n"
/* clang-format on */

struct arguments { /* those that are not options */
    char **items;
    int count;
};

/* Ends the program after --help, and after a wrong option. */
struct arguments options_read(int argc, char **argv, const char *help,
                              const struct option_row *rows);
/* The same for a program that takes no other argument. */
void options_read_only(int argc, char **argv, const char *help, const struct option_row *rows);
/* Says what is wrong, if problem is not NULL, points to --help, and exits with EXIT_USAGE. */
_Noreturn void options_refuse(const char *problem);

/* A command line that gives another of our programs the same settings. It ends with NULL, borrows
 * its strings, and is the caller's to free. */
const char **options_repeat(const char *program, const struct config_source *source);
