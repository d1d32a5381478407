/* lexicon.h - what is said for the signs, emoji and abbreviations of text messages. */
#pragma once
#include "gateway/base/reader.h"
#include "gateway/locale/spoken/phrases.h"

/* Each gives the words for what the text starts with and moves past it, or else gives NULL. */
const char *lexicon_sign(enum spoken_language language, struct reader *text);
const char *lexicon_picture(enum spoken_language language, struct reader *text);
/* In the plural, which ends in s where the language has one. */
const char *lexicon_currency(enum spoken_language language, struct reader *text);

/* For a whole word; NULL when it is no abbreviation. */
const char *lexicon_abbreviation(enum spoken_language language, struct reader word);
