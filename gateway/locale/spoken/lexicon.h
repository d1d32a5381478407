/* lexicon.h - what is said for the signs, emoji and abbreviations of text messages. */
#pragma once
#include "gateway/locale/language.h"

/* Each gives the words for what the text starts with and moves past it, or else gives NULL. */
const char *lexicon_sign(const struct language *language, struct reader *text);
const char *lexicon_picture(const struct language *language, struct reader *text);
const struct currency_name *lexicon_currency(const struct language *language, struct reader *text);

/* For a whole word; NULL when it is no abbreviation. */
const char *lexicon_abbreviation(const struct language *language, struct reader word);
