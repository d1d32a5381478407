/* pick.h - finds values in whatever a provider says. Nothing is assumed about its shape.
 *
 * A rule is either paths with spaces between them, of which the first that finds something counts,
 * or '~' and a POSIX extended regular expression, whose first group is the value. A path has dots
 * between its steps, "*" is each item of an array, and "." is the whole. */
#pragma once
#include <jansson.h>
#include <stdbool.h>

#include "gateway/base/fault.h"

struct utterance {
    json_t *json;    /* a JSON body, or the fields of a form or a query; may be NULL */
    const char *raw; /* for regular expressions; may be NULL */
};

/* A new array of what is there, apart from nulls. */
json_t *pick_values(const struct utterance *said, const char *rule);
/* A new array of strings, in which integers are written out. */
json_t *pick_texts(const struct utterance *said, const char *rule);
/* The first of those, cut to fit. False, and "", when there is none. */
bool pick_text(const struct utterance *said, const char *rule, char *out, size_t size);
#define PICK_TEXT(said, rule, array) pick_text(said, rule, array, sizeof(array))

enum smc_err pick_check(const char *rule, struct fault *fault);
