#include "gateway/numbering/country.h"

#include <string.h>

#include "gateway/base/text.h"

enum {
    SHORT_DIGITS_USUAL = 6,
    SERVICE_DIGITS = 4,     /* as in 8888 and 3600 */
    OTHER_LENGTHS = 0x1f80, /* 7 to 12 digits */
};

static const char NONE[] = "none";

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

static struct country country_of_region(const struct table_region *region)
{
    struct country country = { .region = region,
                               .preset = preset_find(region ? region->name : ""),
                               .numbers = region ? region->numbers : 0,
                               .national_prefix = region ? region->national_prefix : "0",
                               .international_prefix = region ? region->international_prefix : "00",
                               .timezone = region ? region->timezone : "UTC",
                               .short_digits_max =
                                   region ? region->short_digits_max : SHORT_DIGITS_USUAL };
    country.language = country.preset->language;
    if (region)
        memcpy(country.code, region->code, sizeof region->code);
    return country;
}

/* With short extensions, the centre's own short codes and an extension with its box digit must
 * still be read as short, and not as local numbers. */
static size_t short_digits_for(size_t setting)
{
    size_t with_box = setting < SHORT_DIGITS_USUAL ? setting + 1 : setting;
    return with_box < SERVICE_DIGITS ? SERVICE_DIGITS : with_box;
}

struct country country_of_plan(const struct config_dialplan *plan)
{
    struct country country = country_of_region(table_find_region(plan->country));
    if (plan->country_code && *plan->country_code)
        TEXT_COPY(country.code, plan->country_code);
    override_text(&country.national_prefix, plan->national_prefix);
    override_text(&country.international_prefix, plan->international_prefix);
    override_text(&country.mobile_prefixes, plan->mobile_prefixes);
    override_text(&country.premium_prefixes, plan->premium_prefixes);
    override_text(&country.timezone, plan->timezone);
    if (plan->language && !text_equal(plan->language, "auto"))
        country.language = plan->language;
    if (plan->short_digits_max)
        country.short_digits_max = short_digits_for((size_t)plan->short_digits_max);
    country.fixed =
        (struct digit_limits){ (size_t)plan->fixed_digits_min, (size_t)plan->fixed_digits_max };
    country.mobile =
        (struct digit_limits){ (size_t)plan->mobile_digits_min, (size_t)plan->mobile_digits_max };
    return country;
}

bool country_of_number(const char *digits, struct country *out, char national[NUMBER_SIZE])
{
    for (const struct preset *preset = presets; preset->country; preset++) {
        if (!preset->territories)
            continue;
        *out = country_of_region(table_find_region(preset->country));
        if (country_national(out, digits, national))
            return true;
    }
    size_t code_len;
    const struct table_code *code = table_find_code(digits, &code_len);
    if (!code)
        return false;
    *out = country_of_region(code->region < 0 ? NULL : &table_regions[code->region]);
    out->numbers = code->numbers;
    text_copy(out->code, code_len + 1, digits);
    return text_copy(national, NUMBER_SIZE, digits + code_len);
}

static uint32_t limited(uint32_t lengths, struct digit_limits limits)
{
    if (!limits.min && !limits.max)
        return lengths;
    const struct number_range range = { .lengths = lengths ? lengths : OTHER_LENGTHS };
    size_t least = limits.min ? limits.min : range_digits_min(range);
    size_t most = limits.max ? limits.max : range_digits_max(range);
    if (!limits.min && least > most)
        least = most;
    return least > most ? 0 : (UINT32_C(2) << most) - (UINT32_C(1) << least);
}

/* Applies the settings to the lengths that the data gives. Without data, all follow fixed ones. */
static uint32_t lengths_of(const struct country *country, enum number_kind kind, uint32_t listed)
{
    if (!country->numbers || kind == NUMBER_FIXED)
        listed = limited(country->numbers ? listed : OTHER_LENGTHS, country->fixed);
    if (kind != NUMBER_MOBILE)
        return listed;
    /* Carriers open new ranges, so any length that the country's mobiles have will do. */
    return limited(listed | (country->region ? country->region->mobile_lengths : 0U),
                   country->mobile);
}

static enum number_kind kind_of(const struct country *country, const char *national,
                                enum number_kind listed)
{
    if (country->mobile_prefixes ? prefixes_match(country->mobile_prefixes, national)
                                 : listed == NUMBER_MOBILE)
        return NUMBER_MOBILE;
    bool is_premium =
        country->premium_prefixes
            ? prefixes_match(country->premium_prefixes, national)
            : listed == NUMBER_PREMIUM || prefixes_match(country->preset->premium, national);
    return is_premium ? NUMBER_PREMIUM : NUMBER_FIXED;
}

struct number_range country_range(const struct country *country, const char *national)
{
    struct number_range range = table_find_range(country->numbers, national);
    range.kind = kind_of(country, national, range.kind);
    bool is_unlisted = country->numbers && !range.lengths;
    if (!is_unlisted || range.kind == NUMBER_MOBILE)
        range.lengths = lengths_of(country, range.kind, range.lengths);
    return range;
}

uint32_t country_lengths(const struct country *country, enum number_kind kind)
{
    return lengths_of(country, kind, table_nodes[country->numbers].lengths);
}

bool country_has_stray_zero(const struct country *country, const char *national)
{
    return *national == '0' && text_equal(country->national_prefix, "0") &&
           !table_lists(country->numbers, national);
}

/* A preset's territories count only under the country's own calling code. */
static const struct territory *territories_of(const struct country *country)
{
    const struct territory *list = country->preset->territories;
    return list && text_equal(country->code, country->region->code) ? list : NULL;
}

const struct territory *country_territory(const struct country *country, const char *national)
{
    for (const struct territory *t = territories_of(country); t && t->prefixes; t++)
        if (prefixes_match(t->prefixes, national))
            return t;
    return NULL;
}

bool country_national(const struct country *country, const char *digits, char out[NUMBER_SIZE])
{
    if (*country->code && text_starts_with(digits, country->code))
        return text_copy(out, NUMBER_SIZE, digits + strlen(country->code));
    for (const struct territory *t = territories_of(country); t && t->prefixes; t++) {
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
