/* config.h - every setting, typed and checked.
 *
 * The files in settings/ declare each setting once. The structs below, the parser's table and
 * the commented sample file are all made from them:
 *
 *     SECTION(http, "help")                        [http]        config->http
 *     SETTING(http, listen, ADDRESS, "default", "limits", "help")
 *     END_SECTION(http)
 *
 *     NAMED_SECTION(trunk, "help")                 [trunk NAME]  config->trunk.items[i]
 *     ...
 *     END_SECTION(trunk)
 *
 * Defaults are written as a user would write them. Limits are "min..max" for INT, REAL,
 * DURATION and DURATIONS, "a|b|c" for CHOICE, and otherwise "". A loaded config never changes.
 */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "gateway/base/fault.h"

enum { CONFIG_LIST_MAX = 32 };

/* Both are in the folder that --dir names. */
#define CONFIG_FILE_NAME "smcgw.conf"
#define CONFIG_DATABASE_FOLDER "postgres"

struct config_duration { /* "1500ms", "4s", "5m", "2h", "7d" */
    int64_t ms;
};

struct config_durations { /* "1m, 5m, 1h" */
    size_t count;
    int64_t ms[CONFIG_LIST_MAX];
};

struct config_list { /* "a, b, c" */
    size_t count;
    const char *const *items;
};

struct config_address { /* "host:port" or "[v6]:port"; "" and "off" leave host empty */
    char host[256];
    uint16_t port;
};

struct config_hours { /* "08:00-21:30", which may pass midnight; "any" makes the two equal */
    int from_minute, until_minute;
};

typedef const char *config_TEXT;   /* never NULL */
typedef const char *config_SECRET; /* as TEXT; may be given as file:PATH or env:NAME */
typedef const char *config_CHOICE; /* spelt as in the limits */
typedef int config_INT;
typedef double config_REAL;
typedef bool config_BOOL;
typedef struct config_duration config_DURATION;
typedef struct config_durations config_DURATIONS;
typedef struct config_list config_LIST;
typedef struct config_address config_ADDRESS;
typedef struct config_hours config_HOURS;

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names being declared. */
#define SECTION(section, help) struct config_##section {
#define NAMED_SECTION(section, help) struct config_##section { const char *name;
#define SETTING(section, key, type, fallback, limits, help) config_##type key;
#define END_SECTION(section) };
#include "settings.def"
#undef SECTION
#undef NAMED_SECTION
#undef SETTING
#undef END_SECTION

#define SECTION(section, help) struct config_##section section;
#define NAMED_SECTION(section, help) struct { size_t count; struct config_##section *items; } section;
#define SETTING(section, key, type, fallback, limits, help)
#define END_SECTION(section)
struct config {
    const char *dir; /* absolute; "" when there is none */
    const char *file_text; /* as it was read; "" when there was no file */
    bool demo;
    bool private_database; /* database.url is that of the server under dir */
#include "settings.def"
    struct config_storage *storage; /* private */
};
#undef SECTION
#undef NAMED_SECTION
#undef SETTING
#undef END_SECTION
/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */

/* Each of these overrides those before it: the defaults, the demo's preset, the file, the
 * overrides. Any member may be NULL or 0. A dir must exist. Without a file, the dir's smcgw.conf is
 * read if there is one; without database.url, the dir's private database is used. */
struct config_source {
    const char *dir;
    const char *file;
    const char *file_copy; /* a path that is read in place of the file */
    bool demo;
    const char *const *overrides; /* "section.key=value", "section.NAME.key=value" */
    size_t override_count;
};

/* A mistake is reported with its file, line and key. */
enum smc_err config_load(const struct config_source *source, struct config **out,
                         struct fault *fault);
void config_free(struct config *config);
