/* number.h - telephone numbers as lines carry them. */
#pragma once
#include "gateway/config/config.h"

enum { NUMBER_SIZE = 32 };

/* Digits, * and #, after an optional +; not empty, and short enough for NUMBER_SIZE. */
bool number_is_dialable(const char *number);

/* The position of the number in the list, or -1. The national and the international form of a
 * number count as the same. */
int number_find(const struct config_list *numbers, const char *number);

/* The digits to send in Q.931, inside number; *plan is their type and numbering plan. */
const char *number_to_isdn(const struct config_span *settings, const char *number, int *plan);
/* False, with out empty, when the digits are not a number. */
bool number_from_isdn(const struct config_span *settings, const char *digits, int plan,
                      char out[NUMBER_SIZE]);
