/* money.h - exact amounts, counted in millionths of the operator's currency. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "gateway/http/fields.h"

#define MONEY_UNIT INT64_C(1000000)
/* A billion. Sums stay far from the limit of 64 bits. */
#define MONEY_MAX (MONEY_UNIT * 1000000000)

enum { MONEY_TEXT_SIZE = 24 };

/* Reads "12", "-0.5" or "0.0425". False for more than six decimals, and beyond MONEY_MAX. */
bool money_parse(const char *text, int64_t *out);
/* With two decimals, or as many more as it needs. Returns out. */
char *money_format(int64_t amount, char out[MONEY_TEXT_SIZE]);
json_t *money_json(int64_t amount);
/* Reads a field that holds an amount as a string. False when it is absent or wrong. */
bool money_read(struct fields *fields, const char *name, enum field_need need, int64_t min,
                int64_t max, int64_t *out);
