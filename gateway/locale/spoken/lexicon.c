#include "gateway/locale/spoken/lexicon.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/memory.h"

struct entry {
    const char *forms; /* separated by spaces; a longer one comes before its own start */
    int meaning;
};

/* clang-format off */
static const struct entry signs[] = {
    { "[…]", SAY_GAP }, { "https:// http://", SAY_LINK }, { "&", SAY_AND }, { "@", SAY_AT },
    { "-> => →", SAY_ARROW }, { "<= ≤", SAY_AT_MOST }, { ">= ≥", SAY_AT_LEAST }, { "<", SAY_LESS },
    { ">", SAY_MORE }, { "n° N°", SAY_NUMBER }, { "°C ℃", SAY_DEGREES },
};

/* Other emoji are left to the engine; espeak-ng knows their Unicode names. */
static const struct entry pictures[] = {
    { ":-) :) 🙂 😊 ☺ 😀 😃 😄 😁", SAY_SMILE }, { ";-) ;) 😉", SAY_WINK },
    { ":-D :D 😂 🤣 😆", SAY_LAUGH }, { ":-( :( 🙁 ☹ 😞 😔", SAY_SAD }, { ":'( 😢 😭", SAY_TEARS },
    { "<3 ❤ ♥ 💕 💖 💙 💚 💜", SAY_HEART }, { "😘 😚 💋", SAY_KISS }, { "😍 🥰", SAY_LOVE },
    { "👍", SAY_THUMB }, { "👏", SAY_APPLAUSE }, { "🙏", SAY_HANDS }, { "🎉 🥳", SAY_PARTY },
    { "🎂", SAY_CAKE }, { "⚠", SAY_WARNING },
};

static const struct entry currencies[] = {
    { "€ EUR euros euro Euro", EURO }, { "$ USD", DOLLAR }, { "£ GBP", POUND },
    { "¥ ￥ CNY RMB 元", YUAN }, { "CHF", FRANC },
};
/* clang-format on */

/* "EUR" does not start "EUROPE", nor "<3" "<30". */
static bool starts_with_form(struct reader text, const uint8_t *form, size_t len)
{
    return len <= text.left && memcmp(form, text.next, len) == 0 &&
           !(len < text.left && isalnum(form[len - 1]) &&
             (isalpha(text.next[len]) || (isdigit(text.next[len]) && !isalpha(*form))));
}

static const struct entry *take(const struct entry *table, size_t count, struct reader *text)
{
    for (const struct entry *entry = table; entry < table + count; entry++) {
        const char *forms = entry->forms;
        for (struct reader form; forms_next(&forms, &form);)
            if (starts_with_form(*text, form.next, form.left) &&
                reader_take(text, form.left, &form))
                return entry;
    }
    return NULL;
}

const char *lexicon_sign(const struct language *language, struct reader *text)
{
    const struct entry *entry = take(signs, COUNT_OF(signs), text);
    return entry ? language->spoken[entry->meaning] : NULL;
}

const char *lexicon_picture(const struct language *language, struct reader *text)
{
    const struct entry *entry = take(pictures, COUNT_OF(pictures), text);
    return entry ? language->spoken[entry->meaning] : NULL;
}

const struct currency_name *lexicon_currency(const struct language *language, struct reader *text)
{
    const struct entry *entry = take(currencies, COUNT_OF(currencies), text);
    return entry ? &language->currencies[entry->meaning] : NULL;
}

const char *lexicon_abbreviation(const struct language *language, struct reader word)
{
    for (const struct abbreviation *entry = language->abbreviations; entry->forms; entry++) {
        const char *forms = entry->forms;
        for (struct reader form; forms_next(&forms, &form);)
            if (form.left == word.left &&
                strncasecmp((const char *)form.next, (const char *)word.next, word.left) == 0)
                return entry->said;
    }
    return NULL;
}
