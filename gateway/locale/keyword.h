/* keyword.h - recognising what people type, whatever its case, accents, width and gaps. */
#pragma once
#include "gateway/locale/language.h"

/* Whether the UTF-8 text is the keyword, in this language or in French, which every line takes. */
bool keyword_is(const struct language *language, enum keyword keyword, const char *typed);

/* Reads a yes or a no in any of our languages, such as Ja, N or VRAI. False for anything else. */
bool keyword_read_yes_no(const char *typed, bool *yes);
/* Whether a whole text, apart from punctuation, is KEYWORD_OPT_OUT, KEYWORD_OPT_IN or
 * KEYWORD_OPT_HELP in this language or in English. */
bool keyword_read_opt_word(const struct language *language, struct reader text, enum keyword *out);

/* Lower case without accents, with `gap` for each run of spaces and hyphens between two words.
 * False when that is empty or does not fit. */
bool keyword_fold(const char *typed, const char *gap, char *out, size_t size);

/* Returns what precedes the first separator, for the caller to free, or NULL if that holds NUL.
 * `text` is what follows the separator, without its leading spaces. A full-width separator counts,
 * and full-width stars and spaces before it are narrowed. */
char *keyword_cut(struct reader input, char separator, struct reader *text);
/* Reads perso*N#text, in any of our languages, by which a text to a line names one of its boxes. */
bool keyword_read_box(struct reader input, int *box, struct reader *text);
/* Removes KEYWORD_REPORT_PREFIX or KEYWORD_SPEAK_PREFIX from the start of a text. False, with no
 * change, if it is not there or nothing follows it. */
bool keyword_take_prefix(const struct language *language, enum keyword prefix, struct reader *text);
