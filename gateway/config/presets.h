/* presets.h - what we know about a country besides its numbering plan, one row for each.
 * Lists of prefixes are separated by spaces, and leave out the national prefix. */
#pragma once
#include <stddef.h>

enum { PRESET_SETTINGS_MAX = 8 };

/* A place that is dialled as part of the country, but has a calling code of its own. */
struct territory {
    const char *prefixes;
    const char *code;
    size_t omitted; /* digits of the national number that its E.164 form leaves out */
};

struct preset {
    const char *country; /* NULL in the row for all others */
    const char *language;
    const char *premium;    /* costly ranges that libphonenumber does not call premium rate */
    const char *long_codes; /* service numbers that are short codes at any length */
    const struct territory *territories;       /* NULL, or a list that ends with a zeroed row */
    const char *settings[PRESET_SETTINGS_MAX]; /* other defaults, as "section.key=value" */
    int default_box; /* goes with the row's centre.calling_number, and not with another */
};

/* The last row is the one for all others. */
extern const struct preset presets[];

/* In any letter case. Never NULL. */
const struct preset *preset_find(const char *country);
