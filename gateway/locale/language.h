/* language.h - a language as data. Each is one file in languages/, which the build finds by
 * itself. All text is UTF-8. A member that is described as optional may be left out. */
#pragma once
#include <languages.def>

#include "gateway/base/reader.h"
#include "gateway/base/writer.h"
#include "gateway/config/config.h"
#include "gateway/locale/phrases.h"

struct clock_style {
    /* Times in a message are reworded only if there are separators. */
    const char *separators;  /* the characters that may stand between hour and minutes */
    const char *suffixes[4]; /* optional: what makes a figure an hour, as in 14h or 14.30 Uhr */
    const char *hours[25];   /* optional: said in place of SAY_HOUR */
    const char *am, *pm;     /* optional: for a twelve-hour clock */
    const char *at_one;      /* optional: in place of SAY_AT_TIME before one o'clock */
};

struct number_style {
    const char *thousands;  /* the characters that may separate them */
    bool decimal_cents;     /* cents are said as decimals, before the currency */
    const char *digits[10]; /* optional: each digit's own word, written without gaps */
    /* A telephone number is said in groups, counted from its end. A pair is said as one number. */
    size_t group, last_group;
    const char *dialled_one; /* optional: the word for 1 in a telephone number */
    /* Optional: the first digits and the length of telephone numbers that start with no 0. */
    const char *bare_starts;
    size_t bare_digits;
};

struct currency_name {
    const char *one, *many; /* "1 euro", "euros" */
};

struct abbreviation {
    const char *forms, *said; /* the forms are separated by spaces */
};

struct language {
    const char *code;  /* ISO 639-1, and the file's name */
    const char *voice; /* espeak-ng's */
    bool han;          /* written in Chinese characters */
    const char *written[PHRASE_COUNT];
    /* Each keyword's forms, separated by spaces: in lower case, with no accents or gaps. */
    const char *keywords[KEYWORD_COUNT];
    const char *service_number; /* optional: its lines can send commands here too */

    const char *spoken[SAY_COUNT];
    struct currency_name currencies[CURRENCY_COUNT];
    const char *months[12];
    const char *days[32]; /* optional: said in place of the figure */
    struct clock_style clock;
    struct number_style numbers;
    const char *code_words;                   /* a text that has one holds a code to spell */
    const struct abbreviation *abbreviations; /* ends with a zeroed one */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is part of a name. */
#define LANGUAGE_DECLARATION(code) extern const struct language language_##code;
#define LANGUAGE_POSITION(code) LANGUAGE_##code,
EACH_LANGUAGE(LANGUAGE_DECLARATION)
enum { EACH_LANGUAGE(LANGUAGE_POSITION) LANGUAGE_COUNT };
/* NOLINTEND(bugprone-macro-parentheses) */

extern const struct language *const language_list[LANGUAGE_COUNT];
extern const char *const language_codes[LANGUAGE_COUNT];

/* English for a code that has no file. */
const struct language *language_find(const char *code);
/* What {voice} becomes in speech.engine. */
const char *language_voice(const struct language *language, const struct config_speech *settings);

enum { PHRASE_VALUES_MAX = 5 };

struct phrase_values {
    const char *texts[PHRASE_VALUES_MAX];
};

/* Appends the phrase with the values in place of %1 to %5. */
void phrase_fill(struct writer *out, const char *phrase, struct phrase_values values);
#define PHRASE_FILL(out, phrase, ...)                                                              \
    phrase_fill(out, phrase, (struct phrase_values){ { __VA_ARGS__ } })

/* Takes the next of several forms that are separated by spaces. False after the last. */
bool forms_next(const char **forms, struct reader *form);
