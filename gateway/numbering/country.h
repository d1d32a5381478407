/* country.h - a country's numbering plan: a preset, changed by the [dialplan] settings.
 * A "national number" has its area code, and no national prefix. */
#pragma once
#include "gateway/config/config.h"
#include "gateway/numbering/number.h"

/* Lists of prefixes are separated by commas or spaces. NULL is an empty list. */
struct number_range {
    const char *prefixes;
    size_t digits_min, digits_max;
};

/* Dialled as part of the country, but with a country code or a time zone of its own. */
struct territory {
    const char *prefixes; /* of the national number */
    const char *code;
    size_t omitted; /* digits of the national number that its E.164 form leaves out */
    const char *timezone;
};

enum national_prefix_use { PREFIX_ALWAYS, PREFIX_UNLESS_MOBILE, PREFIX_OPTIONAL };

struct country {
    const char *name;
    const char *code;
    const char *national_prefix;
    const char *international_prefix;
    enum national_prefix_use prefix_use;
    /* The first range that matches counts. `exact` is fixed numbers whose length is known better.
     */
    struct number_range mobile, premium, exact, fixed;
    size_t short_digits_max;
    const char *long_codes; /* prefixes of service numbers that are short codes at any length */
    const char *timezone;
    const char *language;
    const struct territory *territories; /* NULL, or up to one with no prefixes */
};

/* The plan's preset with its overrides. It borrows the plan's strings. */
struct country country_of_plan(const struct config_dialplan *plan);
/* The preset that an international number (without +) belongs to, or NULL. */
const struct country *country_of_number(const char *digits);
/* False if no country code starts these digits. */
bool country_code_exists(const char *digits);

/* NULL when no number starts so. */
const struct number_range *country_range(const struct country *country, const char *national);
/* NULL for the country proper. */
const struct territory *country_territory(const struct country *country, const char *national);
/* False when the international number (without +) is not dialled as a national one. */
bool country_national(const struct country *country, const char *digits, char out[NUMBER_SIZE]);

bool prefixes_match(const char *prefixes, const char *digits);
