#include "gateway/locale/spoken/figures.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/locale/spoken/lexicon.h"

enum { DIGITS_SIZE = 17, TELEPHONE_DIGITS_MIN = 9 };

struct digits {
    char text[DIGITS_SIZE];
    size_t count;
};

static bool take(struct reader *text, const char *bytes)
{
    size_t len = strlen(bytes);
    if (len > text->left || memcmp(text->next, bytes, len) != 0)
        return false;
    *text = (struct reader){ text->next + len, text->left - len };
    return true;
}

static bool take_space(struct reader *text)
{
    return take(text, " ") || take(text, "\u00a0") || take(text, "\u202f");
}

/* Appends the whole run of digits, if it has from `least` to `most` and there is room. */
static bool take_digits(struct reader *text, size_t least, size_t most, struct digits *out)
{
    size_t run = 0;
    while (run < text->left && run <= most && isdigit(text->next[run]))
        run++;
    if (run < least || run > most || out->count + run >= DIGITS_SIZE)
        return false;
    memcpy(out->text + out->count, text->next, run);
    out->count += run;
    *text = (struct reader){ text->next + run, text->left - run };
    return true;
}

/* The same after a separator, which is taken only with them. */
static bool take_group(struct reader *text, const char *separators, size_t least, size_t most,
                       struct digits *out)
{
    struct reader rest = *text;
    bool separated = strchr(separators, ' ') && take_space(&rest);
    for (; *separators && !separated; separators++)
        separated = take(&rest, (char[]){ *separators, '\0' });
    if (!separated || !take_digits(&rest, least, most, out))
        return false;
    *text = rest;
    return true;
}

static int value_of(const struct digits *digits)
{
    return (int)strtol(digits->text, NULL, 10);
}

static void write_figure(struct writer *out, const char *phrase, int value)
{
    char figure[12];
    TEXT_FORMAT(figure, "%d", value);
    PHRASE_FILL(out, phrase, figure);
}

static void write_amount(struct writer *out, const struct language *language,
                         const struct digits *units, const struct digits *cents,
                         const struct currency_name *currency)
{
    int hundredths = value_of(cents) * (cents->count == 1 ? 10 : 1);
    if (language->numbers.decimal_cents) {
        struct writer decimals = { 0 };
        figures_spell(&decimals, language,
                      (struct reader){ (const uint8_t *)cents->text, cents->count });
        writer_text(out, units->text);
        PHRASE_FILL(out, hundredths ? language->spoken[SAY_CENTS] : "", writer_string(&decimals));
        writer_text(out, currency->many);
        writer_free(&decimals);
        return;
    }
    if (text_equal(units->text, "1"))
        writer_text(out, currency->one);
    else
        writer_format(out, "%s %s", units->text, currency->many);
    if (hundredths)
        write_figure(out, language->spoken[SAY_CENTS], hundredths);
}

bool figures_amount(struct writer *out, const struct language *language, struct reader *text)
{
    struct reader rest = *text;
    struct digits units = { 0 }, cents = { 0 };
    const struct currency_name *currency = lexicon_currency(language, &rest);
    if (currency)
        take_space(&rest);
    if (!take_digits(&rest, 1, DIGITS_SIZE, &units))
        return false;
    bool grouped = units.count <= 3;
    while (grouped)
        grouped = take_group(&rest, language->numbers.thousands, 3, 3, &units);
    take_group(&rest, ",.", 1, 2, &cents);
    if (!currency) {
        take_space(&rest);
        currency = lexicon_currency(language, &rest);
        if (cents.count == 0)
            take_digits(&rest, 2, 2, &cents); /* 12€50 */
    }
    /* Not an amount of a form that we know, such as a price with three decimals. */
    if (!currency || take_group(&rest, ",.", 1, DIGITS_SIZE, &(struct digits){ 0 }))
        return false;
    write_amount(out, language, &units, &cents, currency);
    *text = rest;
    return true;
}

void figures_write_time(struct writer *out, const struct language *language, int hour, int minute)
{
    const struct clock_style *clock = &language->clock;
    write_figure(out, clock->hours[hour] ? clock->hours[hour] : language->spoken[SAY_HOUR],
                 clock->am ? (hour + 11) % 12 + 1 : hour);
    if (minute)
        write_figure(out, language->spoken[minute < 10 ? SAY_FEW_MINUTES : SAY_MINUTES], minute);
    if (clock->am)
        writer_text(out, hour < 12 ? clock->am : clock->pm);
}

static bool take_suffix(struct reader *text, const struct clock_style *clock)
{
    for (size_t i = 0; i < COUNT_OF(clock->suffixes) && clock->suffixes[i]; i++)
        if (take(text, clock->suffixes[i]))
            return true;
    return false;
}

bool figures_time(struct writer *out, const struct language *language, struct reader *text)
{
    const struct clock_style *clock = &language->clock;
    struct reader rest = *text;
    struct digits hour = { 0 }, minute = { 0 };
    if (!clock->separators || !take_digits(&rest, 1, 2, &hour))
        return false;
    bool timed = take_group(&rest, clock->separators, 2, 2, &minute);
    /* 14.30 is a time only before a suffix; without one it is a number or a date. */
    if (!timed)
        take_group(&rest, ".", 2, 2, &minute);
    timed |= take_suffix(&rest, clock);
    if (!timed || value_of(&hour) > 24 || value_of(&minute) > 59 ||
        (rest.left && isalnum(*rest.next)))
        return false;
    figures_write_time(out, language, value_of(&hour), value_of(&minute));
    *text = rest;
    return true;
}

static void write_character(struct writer *out, const struct number_style *style, uint8_t character)
{
    if (isdigit(character) && style->digits[0])
        writer_text(out, style->digits[character - '0']);
    else
        writer_u8(out, character);
}

/* Only among pairs may the first digit stand alone. */
static bool starts_group(const struct number_style *style, size_t position, size_t count)
{
    size_t left = count - position;
    return (position > 1 || style->group == 2) && left >= style->last_group &&
           (left - style->last_group) % style->group == 0;
}

void figures_write_groups(struct writer *out, const struct language *language, const char *number)
{
    const struct number_style *style = &language->numbers;
    if (*number == '+') {
        writer_text(out, language->spoken[SAY_PLUS]);
        number++;
    }
    size_t count = strlen(number);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && starts_group(style, i, count))
            writer_text(out, ", ");
        else if (i > 0 && !style->digits[0] && (style->group != 2 || number[i - 1] == '0'))
            writer_text(out, " ");
        if (number[i] == '1' && style->dialled_one)
            writer_text(out, style->dialled_one);
        else
            write_character(out, style, (uint8_t)number[i]);
    }
}

bool figures_telephone(struct writer *out, const struct language *language, struct reader *text)
{
    struct reader rest = *text;
    struct digits number = { 0 };
    bool international = take(&rest, "+");
    if (international)
        number = (struct digits){ "+", 1 };
    if (!take_digits(&rest, 1, DIGITS_SIZE, &number))
        return false;
    const struct number_style *style = &language->numbers;
    bool bare = style->bare_starts && strchr(style->bare_starts, *number.text);
    size_t enough = international ? 12 : bare ? style->bare_digits : 10;
    bool grouped = true;
    while (grouped && number.count < enough)
        grouped = take_group(&rest, " .-", international ? 1 : 2, 8, &number);
    /* 600.000.000 is a quantity. */
    bare = bare && number.count == style->bare_digits && !strstr(number.text, "000000");
    if (number.count < TELEPHONE_DIGITS_MIN || !(international || *number.text == '0' || bare))
        return false;
    figures_write_groups(out, language, number.text);
    *text = rest;
    return true;
}

void figures_spell(struct writer *out, const struct language *language, struct reader code)
{
    for (size_t i = 0; i < code.left; i++) {
        if (i > 0 && !language->numbers.digits[0])
            writer_text(out, ", ");
        write_character(out, &language->numbers, code.next[i]);
    }
}
