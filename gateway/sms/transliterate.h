/* transliterate.h - stand-ins from the GSM alphabet for the characters that it lacks. */
#pragma once
#include "gateway/base/writer.h"

enum transliteration {
    /* The reader sees the same words: accents, quotes, dashes, spaces, ligatures. */
    TRANSLITERATE_FAITHFUL,
    /* Also Greek, Cyrillic, symbols and a few emoji, and '?' as the last resort. */
    TRANSLITERATE_BEST_EFFORT,
};

/* Appends the septets of the code point or of its stand-in; an invisible one gives none.
 * False, with nothing written, when faithfulness is asked for and cannot be had. */
bool transliterate_char(uint32_t character, enum transliteration how, struct writer *septets);
/* The same for valid UTF-8 text, whose accents may be decomposed. */
bool transliterate_text(const char *text, size_t len, enum transliteration how,
                        struct writer *septets);
