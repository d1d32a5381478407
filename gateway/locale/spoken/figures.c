#include "gateway/locale/spoken/figures.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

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

static void write_amount(struct writer *out, enum spoken_language language,
                         const struct digits *units, const struct digits *cents,
                         const char *currency)
{
    int hundredths = value_of(cents) * (cents->count == 1 ? 10 : 1);
    if (language == SPOKEN_MANDARIN) {
        writer_text(out, units->text);
        if (hundredths) {
            writer_text(out, "点");
            figures_spell(out, language,
                          (struct reader){ (const uint8_t *)cents->text, cents->count });
        }
        writer_text(out, currency);
        return;
    }
    size_t len = strlen(currency);
    bool singular = units->count == 1 && *units->text == '1' && currency[len - 1] == 's';
    writer_format(out, "%s %.*s", units->text, (int)(len - singular), currency);
    if (hundredths)
        writer_format(out, " %d", hundredths);
}

bool figures_amount(struct writer *out, enum spoken_language language, struct reader *text)
{
    struct reader rest = *text;
    struct digits units = { 0 }, cents = { 0 };
    const char *currency = lexicon_currency(language, &rest);
    if (currency)
        take_space(&rest);
    if (!take_digits(&rest, 1, DIGITS_SIZE, &units))
        return false;
    bool grouped = units.count <= 3;
    while (grouped)
        grouped = take_group(&rest, language == SPOKEN_FRENCH ? " ." : ",", 3, 3, &units);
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

void figures_write_time(struct writer *out, enum spoken_language language, int hour, int minute)
{
    if (language == SPOKEN_FRENCH && hour % 20 == 1)
        writer_text(out, hour == 1 ? "une heure" : "vingt et une heures");
    else if (language == SPOKEN_FRENCH)
        writer_format(out, "%d heures", hour);
    else if (language == SPOKEN_ENGLISH)
        writer_format(out, "%d", (hour + 11) % 12 + 1);
    else if (hour == 2)
        writer_text(out, "两点");
    else
        writer_format(out, "%d点", hour);

    if (minute && language == SPOKEN_MANDARIN)
        writer_format(out, "%d分", minute);
    else if (minute)
        writer_format(out, " %s%d", language == SPOKEN_ENGLISH && minute < 10 ? "oh " : "", minute);
    if (language == SPOKEN_ENGLISH)
        writer_text(out, hour < 12 ? " AM" : " PM");
}

/* English writers add their own am or pm, and engines read that form well. */
bool figures_time(struct writer *out, enum spoken_language language, struct reader *text)
{
    struct reader rest = *text;
    struct digits hour = { 0 }, minute = { 0 };
    if (language == SPOKEN_ENGLISH || !take_digits(&rest, 1, 2, &hour))
        return false;
    bool timed = take_group(&rest, ":hH", 2, 2, &minute) ||
                 (language == SPOKEN_FRENCH && (take(&rest, "h") || take(&rest, "H")));
    if (!timed || value_of(&hour) > 24 || value_of(&minute) > 59 ||
        (rest.left && isalnum(*rest.next)))
        return false;
    figures_write_time(out, language, value_of(&hour), value_of(&minute));
    *text = rest;
    return true;
}

static void write_digit(struct writer *out, enum spoken_language language, char digit)
{
    static const char *const mandarin[] = { "零", "幺", "二", "三", "四",
                                            "五", "六", "七", "八", "九" };
    if (language == SPOKEN_MANDARIN)
        writer_text(out, mandarin[digit - '0']);
    else
        writer_u8(out, (uint8_t)digit);
}

/* French says pairs. English ends on four digits, after threes; Mandarin says fours. */
static bool starts_group(enum spoken_language language, size_t position, size_t count)
{
    size_t left = count - position;
    if (language == SPOKEN_FRENCH)
        return left % 2 == 0;
    return position > 1 && left >= 4 &&
           (language == SPOKEN_MANDARIN ? left % 4 == 0 : left % 3 == 1);
}

void figures_write_groups(struct writer *out, enum spoken_language language, const char *number)
{
    if (*number == '+') {
        writer_text(out, language == SPOKEN_MANDARIN ? "加" : "plus ");
        number++;
    }
    size_t count = strlen(number);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && starts_group(language, i, count))
            writer_text(out, ", ");
        else if (i > 0 && (language == SPOKEN_ENGLISH ||
                           (language == SPOKEN_FRENCH && number[i - 1] == '0')))
            writer_text(out, " ");
        write_digit(out, language, number[i]);
    }
}

bool figures_telephone(struct writer *out, enum spoken_language language, struct reader *text)
{
    struct reader rest = *text;
    struct digits number = { 0 };
    bool international = take(&rest, "+");
    if (international)
        number = (struct digits){ "+", 1 };
    if (!take_digits(&rest, 1, DIGITS_SIZE, &number))
        return false;
    size_t enough = international ? 12 : 10;
    bool grouped = true;
    while (grouped && number.count < enough)
        grouped = take_group(&rest, " .-", international ? 1 : 2, 8, &number);
    bool chinese_mobile = language == SPOKEN_MANDARIN && number.count == 11 && *number.text == '1';
    if (number.count < TELEPHONE_DIGITS_MIN ||
        !(international || *number.text == '0' || chinese_mobile))
        return false;
    figures_write_groups(out, language, number.text);
    *text = rest;
    return true;
}

void figures_spell(struct writer *out, enum spoken_language language, struct reader code)
{
    for (size_t i = 0; i < code.left; i++) {
        if (i > 0 && language != SPOKEN_MANDARIN)
            writer_text(out, ", ");
        if (isdigit(code.next[i]) && code.next[i] != '1')
            write_digit(out, language, (char)code.next[i]);
        else if (code.next[i] == '1' && language == SPOKEN_MANDARIN)
            writer_text(out, "一");
        else
            writer_u8(out, code.next[i]);
    }
}
