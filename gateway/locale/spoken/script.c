#include "gateway/locale/spoken/script.h"

#include <ctype.h>
#include <string.h>
#include <time.h>
#include <utf8proc.h>

#include "gateway/base/calendar.h"
#include "gateway/base/text.h"
#include "gateway/locale/spoken/figures.h"
#include "gateway/locale/spoken/lexicon.h"
#include "gateway/sms/unicode.h"

struct reading {
    struct writer *out;
    const struct language *language;
    struct reader rest;
    bool mentions_code;
    const char *last_picture; /* while nothing else has been said since */
};

static bool is_han(uint32_t character)
{
    return (character >= 0x3400 && character <= 0x9fff) ||
           (character >= 0x20000 && character <= 0x3ffff);
}

static bool is_in_word(uint32_t character)
{
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)character);
    return !is_han(character) && category >= UTF8PROC_CATEGORY_LU &&
           category <= UTF8PROC_CATEGORY_ND && character != 0xfe0f && character != 0x20e3;
}

static uint8_t last_byte(const struct writer *out)
{
    return out->len ? out->bytes[out->len - 1] : ' ';
}

static void separate(struct writer *out)
{
    if (last_byte(out) != ' ')
        writer_u8(out, ' ');
}

static void say_apart(struct reading *reading, const char *words)
{
    separate(reading->out);
    writer_text(reading->out, words);
    separate(reading->out);
}

/* A row of the same picture is named once. */
static bool read_picture(struct reading *reading)
{
    const char *name = lexicon_picture(reading->language, &reading->rest);
    if (name && name != reading->last_picture) {
        separate(reading->out);
        writer_format(reading->out, "(%s) ", name);
        reading->last_picture = name;
    }
    return name != NULL;
}

static bool read_figures(struct reading *reading)
{
    struct writer words = { 0 };
    const struct writer *out = reading->out;
    /* The tail of 1.459 or of 21/12 is no amount or time of its own. */
    if (out->len >= 2 && strchr(".,:/", last_byte(out)) && isdigit(out->bytes[out->len - 2]))
        return false;
    bool read = figures_amount(&words, reading->language, &reading->rest) ||
                figures_time(&words, reading->language, &reading->rest) ||
                figures_telephone(&words, reading->language, &reading->rest);
    if (read) {
        separate(reading->out);
        writer_text(reading->out, writer_string(&words));
        if (reading->rest.left && isalnum(*reading->rest.next))
            separate(reading->out);
    }
    writer_free(&words);
    return read;
}

/* Something to be copied down, not a quantity, a year or a measure such as 500MB. */
static bool is_code(const struct reading *reading, struct reader word)
{
    size_t digits = 0, changes = 0;
    for (size_t i = 0; i < word.left; i++) {
        if (!isdigit(word.next[i]) && !isupper(word.next[i]))
            return false;
        digits += isdigit(word.next[i]) != 0;
        changes += i > 0 && !isdigit(word.next[i]) != !isdigit(word.next[i - 1]);
    }
    if (digits == 0 || word.left < 4)
        return false;
    if (reading->mentions_code || *word.next == '0')
        return true;
    if (digits < word.left)
        return changes > 1 || isupper(*word.next);
    return digits > 4 && memcmp(word.next + word.left - 3, "000", 3) != 0;
}

static bool read_word(struct reading *reading)
{
    struct reader word = { reading->rest.next, 0 }, ahead = reading->rest;
    for (uint32_t character; unicode_read(&ahead, &character) && is_in_word(character);) {
        reading->rest = ahead;
        word.left = (size_t)(ahead.next - word.next);
    }
    if (word.left == 0)
        return false;
    const char *meaning = lexicon_abbreviation(reading->language, word);
    if (!meaning && reading->rest.left && *reading->rest.next == '+') {
        meaning =
            lexicon_abbreviation(reading->language, (struct reader){ word.next, word.left + 1 });
        if (meaning)
            reading->rest = ahead;
    }
    if (meaning)
        writer_text(reading->out, meaning);
    else if (is_code(reading, word))
        figures_spell(reading->out, reading->language, word);
    else
        writer_bytes(reading->out, word.next, word.left);
    return true;
}

static void end_line(struct writer *out)
{
    while (out->len && last_byte(out) == ' ')
        out->len--;
    if (out->len)
        writer_text(out, strchr(".,:;!?", last_byte(out)) ? " " : ". ");
}

/* Joiners, variation selectors and skin tones. */
static bool is_silent(uint32_t character)
{
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)character);
    return category == UTF8PROC_CATEGORY_CF || category == UTF8PROC_CATEGORY_MN ||
           category == UTF8PROC_CATEGORY_ME || (character >= 0x1f3fb && character <= 0x1f3ff);
}

static bool is_blank(uint32_t character)
{
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)character);
    return (category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_CO) ||
           (character < 0x80 && strchr("[]\\{}|^~_`*", (int)character)) || character == 0xfffd;
}

static void read_character(struct reading *reading)
{
    uint32_t character;
    if (!unicode_read(&reading->rest, &character))
        reading->rest = (struct reader){ reading->rest.next + 1, reading->rest.left - 1 };
    else if (character == '\n' || character == '\r')
        end_line(reading->out);
    else if (is_silent(character))
        return;
    else if (is_blank(character))
        separate(reading->out);
    else
        unicode_write(reading->out, character);
}

static bool mentions_code(struct reader text)
{
    for (size_t i = 0; i < LANGUAGE_COUNT && text.left; i++) {
        const char *words = language_list[i]->code_words;
        for (struct reader word; forms_next(&words, &word);)
            if (memmem(text.next, text.left, word.next, word.left))
                return true;
    }
    return false;
}

/* An engine is silent on punctuation, and a lone "?" is a common message. */
static void name_bare_punctuation(struct writer *out, size_t start, const struct language *language)
{
    struct reader script = { (uint8_t *)writer_string(out) + start, out->len - start };
    bool asks = false;
    for (uint32_t character; unicode_read(&script, &character);) {
        if (is_in_word(character) || is_han(character) ||
            utf8proc_category((utf8proc_int32_t)character) == UTF8PROC_CATEGORY_SO)
            return;
        asks |= character == '?' || character == 0xff1f;
    }
    separate(out);
    writer_text(out, language->spoken[asks ? SAY_QUESTION : SAY_NO_WORDS]);
}

void script_text(struct writer *out, const struct language *language, struct reader text)
{
    struct reading reading = { out, language, text, mentions_code(text), NULL };
    size_t start = out->len;
    while (reading.rest.left) {
        size_t said = out->len;
        if (read_picture(&reading))
            continue;
        const char *sign = lexicon_sign(language, &reading.rest);
        if (sign)
            say_apart(&reading, sign);
        else if (!read_figures(&reading) && !read_word(&reading))
            read_character(&reading);
        if (out->len != said)
            reading.last_picture = NULL;
    }
    name_bare_punctuation(out, start, language);
}

const struct language *script_language(const struct language *listener, struct reader text)
{
    size_t han = 0, letters = 0;
    for (uint32_t character; unicode_read(&text, &character);) {
        han += is_han(character);
        letters += character < 0x80 && isalpha((int)character);
    }
    /* One Chinese character says about as much as three letters. */
    for (size_t i = 0; i < LANGUAGE_COUNT && han * 3 > letters && !listener->han; i++)
        if (language_list[i]->han)
            return language_list[i];
    return listener;
}

static void write_sender(struct writer *out, const struct language *language, const char *sender)
{
    struct writer said = { 0 };
    const char *digits = sender + (*sender == '+');
    enum spoken_phrase form = SAY_ANONYMOUS;
    if (*digits && !digits[strspn(digits, "0123456789")]) {
        form = SAY_FROM_NUMBER;
        figures_write_groups(&said, language, sender);
    } else if (*sender) {
        form = SAY_FROM_NAME;
        script_text(&said, language, (struct reader){ (const uint8_t *)sender, strlen(sender) });
    }
    PHRASE_FILL(out, language->spoken[form], writer_string(&said));
    writer_free(&said);
}

void script_heading(struct writer *out, const struct language *language, const char *sender,
                    const struct timestamp *sent_at)
{
    struct writer time = { 0 };
    char figure[12];
    struct tm local = calendar_date(sent_at->unix_s + sent_at->utc_offset_s);
    TEXT_FORMAT(figure, "%d", local.tm_mday);
    const char *day = language->days[local.tm_mday];
    bool at_one = local.tm_hour == 1 && language->clock.at_one;
    writer_text(&time, at_one ? language->clock.at_one : language->spoken[SAY_AT_TIME]);
    figures_write_time(&time, language, local.tm_hour, local.tm_min);
    write_sender(out, language, sender);
    PHRASE_FILL(out, language->spoken[SAY_SENT], day ? day : figure, language->months[local.tm_mon],
                writer_string(&time));
    writer_text(out, ".");
    writer_free(&time);
}
