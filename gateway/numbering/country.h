/* country.h - a country's numbering plan: libphonenumber's data and the country's preset, changed
 * by the [dialplan] settings. A "national number" has its area code, and no national prefix. */
#pragma once
#include "gateway/config/config.h"
#include "gateway/config/presets.h"
#include "gateway/numbering/table.h"

struct digit_limits {
    size_t min, max; /* 0 leaves that end to the data */
};

struct country {
    const struct table_region *region; /* NULL for "other" and for worldwide services */
    const struct preset *preset;
    uint16_t numbers; /* the automaton's first node; 0 for "other" */
    char code[8];
    const char *national_prefix, *international_prefix;
    const char *timezone, *language;
    size_t short_digits_max;
    /* From the settings. A list of prefixes replaces what the data says, unless it is NULL. */
    const char *mobile_prefixes, *premium_prefixes;
    struct digit_limits fixed, mobile;
};

/* The result borrows the plan's strings. */
struct country country_of_plan(const struct config_dialplan *plan);
/* The country of an international number without its +. False when no calling code starts it. */
bool country_of_number(const char *digits, struct country *out, char national[NUMBER_SIZE]);
/* False when the international number, without its +, is not dialled as a national one. */
bool country_national(const struct country *country, const char *digits, char out[NUMBER_SIZE]);

struct number_range country_range(const struct country *country, const char *national);
/* A bit for each length that some fixed or mobile number can have. */
uint32_t country_lengths(const struct country *country, enum number_kind kind);
/* NULL for the country proper. */
const struct territory *country_territory(const struct country *country, const char *national);
/* People write the national prefix 0 after the calling code too. */
bool country_has_stray_zero(const struct country *country, const char *national);

/* The prefixes are separated by commas or spaces. NULL is an empty list. */
bool prefixes_match(const char *prefixes, const char *digits);
