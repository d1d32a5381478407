/* figures.h - numbers as people say them: amounts, times, telephone numbers and codes. */
#pragma once
#include "gateway/locale/language.h"

/* Each words what the text starts with and moves past it, or else returns false. */
bool figures_amount(struct writer *out, const struct language *language, struct reader *text);
bool figures_time(struct writer *out, const struct language *language, struct reader *text);
/* A national number from its 0, or an international one from its +. */
bool figures_telephone(struct writer *out, const struct language *language, struct reader *text);

/* Digits, perhaps after a +, in the groups that the language uses for a telephone number. */
void figures_write_groups(struct writer *out, const struct language *language, const char *number);
void figures_write_time(struct writer *out, const struct language *language, int hour, int minute);
/* ASCII letters and digits, one by one. */
void figures_spell(struct writer *out, const struct language *language, struct reader code);
