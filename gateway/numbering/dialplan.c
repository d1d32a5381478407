#include "gateway/numbering/dialplan.h"

#include <strings.h>
#include <utf8proc.h>

#include "gateway/base/reader.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"
#include "gateway/numbering/country.h"

enum {
    E164_DIGITS_MIN = 7,
    E164_DIGITS_MAX = 15,
    BARE_FOREIGN_DIGITS_MIN = 11, /* a shorter one is more likely a mistyped national number */
    SHORT_DIGITS_MIN = 2,
    TYPED_BYTES_MAX = 128,
    FULL_WIDTH_OFFSET = 0xfee0,
};

static const char DIGITS[] = "0123456789";

/* One number being read. */
struct parse {
    struct country home;
    const char *typed;
    const char *field;
    struct number *out;
    struct fault *fault;
};

#define REFUSE(parse, format, ...)                                                                 \
    fault_set((parse)->fault, SMC_ERR_INVALID, (parse)->field,                                     \
              "\"%.64s\" is not a possible number: " format, (parse)->typed, __VA_ARGS__)

static bool is_digits(const char *text)
{
    return *text && !text[strspn(text, DIGITS)];
}

/* NULL if the digits do not start with the prefix, or there is no such prefix. */
static const char *after_prefix(const char *digits, const char *prefix)
{
    return *prefix && text_starts_with(digits, prefix) ? digits + strlen(prefix) : NULL;
}

/* Contact lists put invisible direction marks around a copied number. */
static bool is_separator(int32_t character)
{
    utf8proc_category_t category = utf8proc_category(character);
    return category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_PD ||
           category == UTF8PROC_CATEGORY_CF || character == L'−' ||
           (character < 0x80 && strchr("./()[]\t\r\n", (int)character));
}

/* Leaves the digits, after a + if there is one. */
static enum smc_err clean(const struct parse *p, char out[NUMBER_SIZE])
{
    const char *start = p->typed + strspn(p->typed, " ");
    if (strncasecmp(start, "tel:", 4) == 0)
        start += 4;
    struct reader rest = { (const uint8_t *)start, strnlen(start, TYPED_BYTES_MAX + 1) };
    if (rest.left > TYPED_BYTES_MAX)
        return REFUSE(p, "it is longer than %d bytes", TYPED_BYTES_MAX);

    size_t len = 0;
    while (rest.left) {
        const char *at = (const char *)rest.next;
        int32_t c;
        if (len && (out[0] == '+' || out[0] == '0') && text_starts_with(at, "(0)")) {
            rest = (struct reader){ rest.next + 3, rest.left - 3 };
            continue;
        }
        utf8proc_ssize_t size = utf8proc_iterate(rest.next, (utf8proc_ssize_t)rest.left, &c);
        if (size < 0)
            return REFUSE(p, "%s", "it is not valid UTF-8");
        rest = (struct reader){ rest.next + size, rest.left - (size_t)size };
        if (c >= L'！' && c <= L'～')
            c -= FULL_WIDTH_OFFSET;
        if ((c >= '0' && c <= '9') || (c == '+' && !len))
            out[len++] = (char)c;
        else if (!is_separator(c))
            return REFUSE(p, "\"%.*s\" is not a digit", (int)((const char *)rest.next - at), at);
        if (len > NUMBER_DIGITS_MAX)
            return REFUSE(p, "%s", "it has too many digits");
    }
    out[len] = '\0';
    return is_digits(out + (out[0] == '+')) ? SMC_OK : REFUSE(p, "%s", "it has no digits");
}

static void store(const struct parse *p, const char *code, const char *digits, size_t len, int box)
{
    struct writer text = WRITER_OVER(p->out->text, sizeof p->out->text);
    if (code) {
        writer_u8(&text, '+');
        writer_text(&text, code);
    }
    writer_bytes(&text, digits, len);
    writer_string(&text);
    p->out->box = box;
}

static enum smc_err refuse_length(const struct parse *p, const struct country *country,
                                  const struct number_range *range, size_t len)
{
    char wanted[32];
    if (range->digits_min == range->digits_max)
        TEXT_FORMAT(wanted, "%zu", range->digits_min);
    else
        TEXT_FORMAT(wanted, "%zu to %zu", range->digits_min, range->digits_max);
    return REFUSE(p, "it is too %s, with %zu digits where %s follow +%s",
                  len < range->digits_min ? "short" : "long", len, wanted, country->code);
}

static enum smc_err read_national(const struct parse *p, const struct country *country,
                                  const char *national)
{
    const struct number_range *range = country_range(country, national);
    if (!range)
        return REFUSE(p, "no number of +%s starts that way", country->code);

    size_t len = strlen(national);
    int box = BOX_NONE;
    bool has_boxes = country == &p->home && (range == &country->fixed || range == &country->exact);
    if (has_boxes && len == range->digits_max + 1)
        box = national[--len] - '0';
    if (len < range->digits_min || len > range->digits_max)
        return refuse_length(p, country, range, len);

    const struct territory *territory = country_territory(country, national);
    size_t omitted = territory ? territory->omitted : 0;
    store(p, territory ? territory->code : country->code, national + omitted, len - omitted, box);
    return SMC_OK;
}

/* People write the national prefix after the country code too. */
static const char *without_stray_zero(const struct country *country, const char *national)
{
    return national + (*national == '0' && text_equal(country->national_prefix, "0"));
}

static enum smc_err read_international(const struct parse *p, const char *digits)
{
    char national[NUMBER_SIZE];
    if (country_national(&p->home, digits, national))
        return read_national(p, &p->home, without_stray_zero(&p->home, national));

    /* A preset knows a foreign number's usual lengths, but not every range that it has. */
    const struct country *foreign = country_of_number(digits);
    if (foreign && country_national(foreign, digits, national)) {
        const char *proper = without_stray_zero(foreign, national);
        if (country_range(foreign, proper) || foreign->prefix_use == PREFIX_OPTIONAL)
            return read_national(p, foreign, proper);
    }
    size_t len = strlen(digits);
    if (!country_code_exists(digits))
        return REFUSE(p, "%s", "it starts with no country's code");
    if (len < E164_DIGITS_MIN || len > E164_DIGITS_MAX)
        return REFUSE(p, "an international number has %d to %d digits, not %zu", E164_DIGITS_MIN,
                      E164_DIGITS_MAX, len);
    store(p, "", digits, len, BOX_NONE);
    return SMC_OK;
}

static bool is_short_code(const struct country *home, const char *digits)
{
    size_t len = strlen(digits);
    return len >= SHORT_DIGITS_MIN && digits[0] != '0' &&
           (len <= home->short_digits_max || prefixes_match(home->long_codes, digits));
}

static bool goes_without_prefix(const struct country *home, const char *national)
{
    return !*home->national_prefix || home->prefix_use == PREFIX_OPTIONAL ||
           (home->prefix_use == PREFIX_UNLESS_MOBILE &&
            country_range(home, national) == &home->mobile);
}

/* Digits that no prefix explains: national, local, or international without the +. */
static enum smc_err read_bare(const struct parse *p, const char *area_code, const char *digits)
{
    struct parse trial = *p;
    char longer[NUMBER_SIZE];
    bool may_be_national = goes_without_prefix(&p->home, digits);

    trial.fault = NULL;
    if (may_be_national && !read_national(&trial, &p->home, digits))
        return SMC_OK;
    if (area_code && *area_code && TEXT_FORMAT(longer, "%s%s", area_code, digits) &&
        !read_national(&trial, &p->home, longer))
        return SMC_OK;
    bool may_be_international =
        strlen(digits) >= BARE_FOREIGN_DIGITS_MIN || country_national(&p->home, digits, longer);
    if (may_be_international && !read_international(&trial, digits))
        return SMC_OK;

    if (may_be_national)
        return read_national(p, &p->home, digits);
    return REFUSE(p,
                  "a national number starts with %s, an international one with +, and a short "
                  "code has %d to %zu digits",
                  p->home.national_prefix, SHORT_DIGITS_MIN, p->home.short_digits_max);
}

static enum smc_err read_dialled(const struct parse *p, const char *area_code, const char *digits)
{
    const char *rest = after_prefix(digits, "+");
    if (!rest && is_short_code(&p->home, digits)) {
        store(p, NULL, digits, strlen(digits), BOX_NONE);
        return SMC_OK;
    }
    if (!rest)
        rest = after_prefix(digits, p->home.international_prefix);
    if (rest)
        return read_international(p, rest);
    rest = after_prefix(digits, p->home.national_prefix);
    return rest ? read_national(p, &p->home, rest) : read_bare(p, area_code, digits);
}

enum smc_err dialplan_parse(const struct config_dialplan *plan, const char *typed,
                            const char *field, struct number *out, struct fault *fault)
{
    const struct parse p = { country_of_plan(plan), typed, field, out, fault };
    char digits[NUMBER_SIZE];
    enum smc_err err = clean(&p, digits);
    return err ? err : read_dialled(&p, plan->area_code, digits);
}

enum smc_err dialplan_tidy(const char *typed, const char *field, char out[NUMBER_SIZE],
                           struct fault *fault)
{
    return clean(&(struct parse){ .typed = typed, .field = field, .fault = fault }, out);
}

enum smc_err dialplan_parse_as(const struct config_dialplan *plan, const char *typed,
                               enum number_type type, const char *field, struct number *out,
                               struct fault *fault)
{
    const struct parse p = { country_of_plan(plan), typed, field, out, fault };
    struct parse trial = p;
    char digits[NUMBER_SIZE];
    enum smc_err err = clean(&p, digits);
    if (err)
        return err;

    /* Equipment often sets a type and then sends the digits as they were dialled. */
    bool is_bare = digits[0] != '+' && digits[0] != '0' && !is_short_code(&p.home, digits);
    if (is_bare && type == NUMBER_INTERNATIONAL)
        return read_international(&p, digits);
    trial.fault = NULL;
    if (is_bare && type == NUMBER_NATIONAL && !read_national(&trial, &p.home, digits))
        return SMC_OK;
    return read_dialled(&p, plan->area_code, digits);
}

static bool is_e164(const char *number)
{
    return number[0] == '+' && is_digits(number + 1);
}

char *dialplan_format(const struct config_dialplan *plan, const char *number, int box,
                      char out[NUMBER_SIZE])
{
    const struct country home = country_of_plan(plan);
    struct writer text = WRITER_OVER(out, NUMBER_SIZE);
    char national[NUMBER_SIZE];

    if (is_e164(number) && country_national(&home, number + 1, national)) {
        if (!goes_without_prefix(&home, national))
            writer_text(&text, home.national_prefix);
        writer_text(&text, national);
        if (box != BOX_NONE)
            writer_u8(&text, (uint8_t)('0' + box));
    } else {
        writer_text(&text, number);
    }
    writer_string(&text);
    return out;
}

enum number_kind dialplan_kind(const struct config_dialplan *plan, const char *number)
{
    if (!is_e164(number))
        return is_digits(number) ? NUMBER_SHORT : NUMBER_NAME;
    const struct country home = country_of_plan(plan);
    char national[NUMBER_SIZE];
    if (!country_national(&home, number + 1, national))
        return NUMBER_FOREIGN;
    const struct number_range *range = country_range(&home, national);
    if (range == &home.mobile)
        return NUMBER_MOBILE;
    return range == &home.premium ? NUMBER_PREMIUM : NUMBER_FIXED;
}

/* The country of a number, and its national form. NULL abroad, where there is no preset. */
static const struct country *locate(const struct country *home, const char *number,
                                    char national[NUMBER_SIZE])
{
    national[0] = '\0';
    if (!is_e164(number) || country_national(home, number + 1, national))
        return home;
    const struct country *foreign = country_of_number(number + 1);
    return foreign && country_national(foreign, number + 1, national) ? foreign : NULL;
}

const char *dialplan_timezone(const struct config_dialplan *plan, const char *number)
{
    const struct country home = country_of_plan(plan);
    char national[NUMBER_SIZE];
    const struct country *country = locate(&home, number, national);
    if (!country)
        return home.timezone;
    const struct territory *territory = country_territory(country, national);
    return territory && territory->timezone ? territory->timezone : country->timezone;
}

const char *dialplan_language(const struct config_dialplan *plan, const char *number)
{
    const struct country home = country_of_plan(plan);
    char national[NUMBER_SIZE];
    const struct country *country = locate(&home, number, national);
    return country ? country->language : "en";
}
