#include "gateway/numbering/country.h"

#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

#define ANY_BUT_ZERO "1 2 3 4 5 6 7 8 9"

static const char NONE[] = "none";

/* The spare codes of ITU-T E.164. */
static const char NO_COUNTRY[] = "0 210 214 215 217 219 259 28 292 293 294 295 296 384 422 424 "
                                 "425 426 427 428 429 671 684 693 694 695 696 697 698 699 801 "
                                 "802 803 804 805 806 807 809 83 851 854 857 858 859 884 885 887 "
                                 "889 89 969 978 990 997 999";

static const struct territory FRENCH_OVERSEAS[] = {
    { "63998", "33", 0, NULL }, /* reserved for fiction, inside Mayotte's mobile range */
    { "590 690 691", "590", 0, "America/Guadeloupe" },
    { "594 694", "594", 0, "America/Cayenne" },
    { "596 696 697", "596", 0, "America/Martinique" },
    { "262 263 692 693", "262", 0, "Indian/Reunion" },
    { "269 639", "262", 0, "Indian/Mayotte" },
    { "508", "508", 3, "America/Miquelon" },
    { 0 },
};

static const struct territory CANARY_ISLANDS[] = {
    { "822 828 922 928", "34", 0, "Atlantic/Canary" },
    { 0 },
};

/* clang-format off */
static const struct country PRESETS[] = {
    { "FR", "33", "0", "00", .timezone = "Europe/Paris", .language = "fr", .short_digits_max = 6,
      .mobile = { "6 7", 9, 9 }, .premium = { "81 82 89", 9, 9 }, .fixed = { ANY_BUT_ZERO, 9, 9 },
      .territories = FRENCH_OVERSEAS },
    { "CN", "86", "0", "00", .timezone = "Asia/Shanghai", .language = "zh", .short_digits_max = 6,
      .mobile = { "13 14 15 16 17 18 19", 11, 11 }, .exact = { "10 2 400 800", 10, 10 },
      .fixed = { "3 4 5 6 7 8 9", 10, 11 }, .prefix_use = PREFIX_UNLESS_MOBILE,
      .long_codes = "106" },
    { "DE", "49", "0", "00", .timezone = "Europe/Berlin", .language = "en", .short_digits_max = 6,
      .mobile = { "15 16 17", 10, 11 }, .premium = { "137 180 900", 7, 11 },
      .fixed = { ANY_BUT_ZERO, 6, 13 } },
    { "GB", "44", "0", "00", .timezone = "Europe/London", .language = "en", .short_digits_max = 6,
      .mobile = { "71 72 73 74 75 7624 77 78 79", 10, 10 }, .premium = { "70 84 87 9", 10, 10 },
      .exact = { "2 3", 10, 10 }, .fixed = { ANY_BUT_ZERO, 9, 10 } },
    { "ES", "34", "", "00", .timezone = "Europe/Madrid", .language = "en", .short_digits_max = 6,
      .mobile = { "6 71 72 73 74", 9, 9 }, .premium = { "803 806 807 905 907", 9, 9 },
      .fixed = { "5 7 8 9", 9, 9 }, .territories = CANARY_ISLANDS },
    { "IT", "39", "", "00", .timezone = "Europe/Rome", .language = "en", .short_digits_max = 5,
      .mobile = { "3", 9, 10 }, .premium = { "144 166 199 89", 6, 10 }, .fixed = { "0 8", 6, 11 } },
    { "CH", "41", "0", "00", .timezone = "Europe/Zurich", .language = "en", .short_digits_max = 6,
      .mobile = { "75 76 77 78 79", 9, 9 }, .premium = { "90", 9, 9 },
      .fixed = { ANY_BUT_ZERO, 9, 9 } },
    { "BE", "32", "0", "00", .timezone = "Europe/Brussels", .language = "fr", .short_digits_max = 6,
      .mobile = { "45 46 47 48 49", 9, 9 }, .premium = { "70 90", 8, 8 },
      .fixed = { ANY_BUT_ZERO, 8, 8 } },
    { "NL", "31", "0", "00", .timezone = "Europe/Amsterdam", .language = "en", .short_digits_max = 6,
      .mobile = { "6", 9, 9 }, .premium = { "90", 7, 10 }, .exact = { "800 97", 7, 11 },
      .fixed = { ANY_BUT_ZERO, 9, 9 } },
    { "AT", "43", "0", "00", .timezone = "Europe/Vienna", .language = "en", .short_digits_max = 6,
      .mobile = { "65 660 661 663 664 665 666 667 668 669 67 68 69", 7, 13 },
      .premium = { "81 82 9", 9, 13 }, .fixed = { ANY_BUT_ZERO, 5, 13 } },
    { "US", "1", "1", "011", .timezone = "America/New_York", .language = "en", .short_digits_max = 6,
      .premium = { "900", 10, 10 }, .fixed = { "2 3 4 5 6 7 8 9", 10, 10 },
      .prefix_use = PREFIX_OPTIONAL },
};

static const struct country OTHER = {
    "other", "", "0", "00", .timezone = "UTC", .language = "en", .short_digits_max = 6,
    .fixed = { "0 " ANY_BUT_ZERO, 7, 12 },
};
/* clang-format on */

bool prefixes_match(const char *prefixes, const char *digits)
{
    while (prefixes && *prefixes) {
        size_t len = 0;
        while (prefixes[len] >= '0')
            len++;
        if (len && strncmp(prefixes, digits, len) == 0)
            return true;
        prefixes += len ? len : 1;
    }
    return false;
}

static void override_text(const char **value, const char *setting)
{
    if (setting && *setting)
        *value = text_equal(setting, NONE) ? "" : setting;
}

static void override_count(size_t *value, int setting)
{
    if (setting)
        *value = (size_t)setting;
}

/* A range that the preset lacks takes the lengths of fixed numbers. */
static void complete_range(struct number_range *range, const struct number_range *fixed)
{
    if (!range->digits_max)
        *range = (struct number_range){ range->prefixes, fixed->digits_min, fixed->digits_max };
}

struct country country_of_plan(const struct config_dialplan *plan)
{
    const struct country *preset = &OTHER;
    for (size_t i = 0; preset == &OTHER && i < COUNT_OF(PRESETS); i++)
        if (text_equal(plan->country, PRESETS[i].name))
            preset = &PRESETS[i];

    struct country country = *preset;
    override_text(&country.code, plan->country_code);
    override_text(&country.national_prefix, plan->national_prefix);
    override_text(&country.international_prefix, plan->international_prefix);
    override_text(&country.mobile.prefixes, plan->mobile_prefixes);
    override_text(&country.premium.prefixes, plan->premium_prefixes);
    override_text(&country.timezone, plan->timezone);
    override_count(&country.short_digits_max, plan->short_digits_max);
    override_count(&country.fixed.digits_min, plan->fixed_digits_min);
    override_count(&country.fixed.digits_max, plan->fixed_digits_max);
    complete_range(&country.mobile, &country.fixed);
    complete_range(&country.premium, &country.fixed);
    override_count(&country.mobile.digits_min, plan->mobile_digits_min);
    override_count(&country.mobile.digits_max, plan->mobile_digits_max);
    if (plan->fixed_digits_min || plan->fixed_digits_max) {
        country.exact.digits_min = country.fixed.digits_min;
        country.exact.digits_max = country.fixed.digits_max;
    }
    if (plan->language && !text_equal(plan->language, "auto"))
        country.language = plan->language;
    if (!text_equal(country.code, preset->code))
        country.territories = NULL;
    return country;
}

const struct country *country_of_number(const char *digits)
{
    char national[NUMBER_SIZE];
    for (size_t i = 0; i < COUNT_OF(PRESETS); i++)
        if (country_national(&PRESETS[i], digits, national))
            return &PRESETS[i];
    return NULL;
}

bool country_code_exists(const char *digits)
{
    return !prefixes_match(NO_COUNTRY, digits);
}

const struct number_range *country_range(const struct country *country, const char *national)
{
    const struct number_range *ranges[] = { &country->mobile, &country->premium, &country->exact,
                                            &country->fixed };
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (prefixes_match(ranges[i]->prefixes, national))
            return ranges[i];
    return NULL;
}

const struct territory *country_territory(const struct country *country, const char *national)
{
    for (const struct territory *t = country->territories; t && t->prefixes; t++)
        if (prefixes_match(t->prefixes, national))
            return t;
    return NULL;
}

bool country_national(const struct country *country, const char *digits, char out[NUMBER_SIZE])
{
    if (*country->code && text_starts_with(digits, country->code))
        return text_copy(out, NUMBER_SIZE, digits + strlen(country->code));
    for (const struct territory *t = country->territories; t && t->prefixes; t++) {
        if (!text_starts_with(digits, t->code))
            continue;
        const char *rest = digits + strlen(t->code);
        if (!t->omitted && *rest == '0')
            rest++;
        text_format(out, NUMBER_SIZE, "%.*s%s", (int)t->omitted, t->prefixes, rest);
        if (prefixes_match(t->prefixes, out))
            return true;
    }
    return false;
}
