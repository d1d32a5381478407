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
    STARS_MAX = 2,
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

/* Digits, which in an extension such as **620 may follow stars. */
static bool is_short_form(const char *text)
{
    return is_digits(text + strspn(text, "*"));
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

/* Leaves the digits, after a + or stars if there are any. */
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
        if (c >= u'！' && c <= u'～')
            c -= FULL_WIDTH_OFFSET;
        if ((c >= '0' && c <= '9') || (c == '+' && !len) ||
            (c == '*' && len < STARS_MAX && (!len || out[len - 1] == '*')))
            out[len++] = (char)c;
        else if (!is_separator(c))
            return REFUSE(p, "\"%.*s\" is not a digit", (int)((const char *)rest.next - at), at);
        if (len > NUMBER_DIGITS_MAX)
            return REFUSE(p, "%s", "it has too many digits");
    }
    out[len] = '\0';
    return is_short_form(out + (out[0] == '+')) ? SMC_OK : REFUSE(p, "%s", "it has no digits");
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
                                  struct number_range range, size_t len)
{
    size_t least = range_digits_min(range), most = range_digits_max(range);
    char wanted[32];
    if (len > least && len < most)
        return REFUSE(p, "none that starts that way has %zu digits after +%s", len, country->code);
    if (least == most)
        TEXT_FORMAT(wanted, "%zu", least);
    else
        TEXT_FORMAT(wanted, "%zu to %zu", least, most);
    return REFUSE(p, "it is too %s, with %zu digits where %s follow +%s",
                  len < least ? "short" : "long", len, wanted, country->code);
}

static enum smc_err read_national(const struct parse *p, const struct country *country,
                                  const char *national)
{
    struct number_range range = country_range(country, national);
    if (!range.lengths || country_has_stray_zero(country, national))
        return REFUSE(p, "no number of +%s starts that way", country->code);

    size_t len = strlen(national);
    int box = BOX_NONE;
    if (country == &p->home && range.kind == NUMBER_FIXED && len == range_digits_max(range) + 1)
        box = national[--len] - '0';
    if (!range_has_length(range, len))
        return refuse_length(p, country, range, len);

    const struct territory *territory = country_territory(country, national);
    size_t omitted = territory ? territory->omitted : 0;
    store(p, territory ? territory->code : country->code, national + omitted, len - omitted, box);
    return SMC_OK;
}

static const char *without_stray_zero(const struct country *country, const char *national)
{
    return national + country_has_stray_zero(country, national);
}

/* The data ages, and plans grow longer numbers and new ranges. So only a country with a preset is
 * held to its longest numbers, and a first digit that is not listed is let through. */
static enum smc_err read_foreign(const struct parse *p, const struct country *country,
                                 const char *national)
{
    struct number_range range = country_range(country, national);
    size_t len = strlen(national), whole = strlen(country->code) + len;
    bool has_preset = country->preset->country != NULL;
    bool starts_wrongly =
        has_preset && (*national == '0' || after_prefix(national, country->national_prefix));

    if (range_has_length(range, len) || (range.lengths && has_preset) || starts_wrongly ||
        country_has_stray_zero(country, national))
        return read_national(p, country, national);
    if (whole < E164_DIGITS_MIN || whole > E164_DIGITS_MAX)
        return REFUSE(p, "an international number has %d to %d digits, not %zu", E164_DIGITS_MIN,
                      E164_DIGITS_MAX, whole);
    if (range.lengths && len < range_digits_min(range))
        return refuse_length(p, country, range, len);
    store(p, country->code, national, len, BOX_NONE);
    return SMC_OK;
}

static enum smc_err read_international(const struct parse *p, const char *digits)
{
    char national[NUMBER_SIZE];
    struct country foreign;
    if (country_national(&p->home, digits, national))
        return read_national(p, &p->home, without_stray_zero(&p->home, national));
    if (!country_of_number(digits, &foreign, national))
        return REFUSE(p, "%s", "it starts with no country's code");
    return read_foreign(p, &foreign, without_stray_zero(&foreign, national));
}

static bool is_short_code(const struct country *home, const char *digits)
{
    size_t len = strlen(digits);
    return len >= SHORT_DIGITS_MIN && digits[0] != '0' &&
           (digits[0] == '*' || len <= home->short_digits_max ||
            prefixes_match(home->preset->long_codes, digits));
}

static bool goes_without_prefix(const struct country *home, const char *national)
{
    return !*home->national_prefix || country_range(home, national).bare;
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

/* Where numbers vary in length, one digit more is another number and not a box. */
static bool reads_back(const struct config_dialplan *plan, const char *dialled, const char *number)
{
    struct number read;
    return dialplan_parse(plan, dialled, NULL, &read, NULL) == SMC_OK &&
           text_equal(read.text, number);
}

char *dialplan_format(const struct config_dialplan *plan, const char *number, int box,
                      char out[NUMBER_SIZE])
{
    const struct country home = country_of_plan(plan);
    char national[NUMBER_SIZE], with_box[NUMBER_SIZE];

    if (!is_e164(number) || !country_national(&home, number + 1, national)) {
        text_copy(out, NUMBER_SIZE, number);
        return out;
    }
    text_format(out, NUMBER_SIZE, "%s%s",
                goes_without_prefix(&home, national) ? "" : home.national_prefix, national);
    if (box != BOX_NONE && TEXT_FORMAT(with_box, "%s%d", out, box) &&
        reads_back(plan, with_box, number))
        text_copy(out, NUMBER_SIZE, with_box);
    return out;
}

bool dialplan_shows_box(const struct config_dialplan *plan, const char *number)
{
    char plain[NUMBER_SIZE], with_box[NUMBER_SIZE];
    return !text_equal(dialplan_format(plan, number, BOX_NONE, plain),
                       dialplan_format(plan, number, 1, with_box));
}

enum number_kind dialplan_kind(const struct config_dialplan *plan, const char *number)
{
    if (!is_e164(number))
        return is_short_form(number) ? NUMBER_SHORT : NUMBER_NAME;
    const struct country home = country_of_plan(plan);
    char national[NUMBER_SIZE];
    return country_national(&home, number + 1, national) ? country_range(&home, national).kind
                                                         : NUMBER_FOREIGN;
}

const char *dialplan_timezone(const struct config_dialplan *plan, const char *number)
{
    const struct country home = country_of_plan(plan);
    bool is_chosen = !home.region || !text_equal(home.timezone, home.region->timezone);
    if (!is_e164(number) || (is_chosen && text_starts_with(number + 1, home.code)))
        return home.timezone;
    const char *zone = table_find_zone(number + 1);
    if (zone)
        return zone;
    struct country foreign;
    char national[NUMBER_SIZE];
    bool is_foreign = !country_national(&home, number + 1, national) &&
                      country_of_number(number + 1, &foreign, national) && foreign.region;
    return is_foreign ? foreign.timezone : home.timezone;
}

const char *dialplan_language(const struct config_dialplan *plan, const char *number)
{
    struct country country = country_of_plan(plan);
    char national[NUMBER_SIZE];
    if (is_e164(number) && !country_national(&country, number + 1, national) &&
        !country_of_number(number + 1, &country, national))
        return preset_find("")->language;
    return country.language;
}
