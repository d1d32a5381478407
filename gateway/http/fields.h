/* fields.h - typed reading of a JSON object, a form, a query or a CSV row.
 *
 * Ask for every field, then close: the first mistake is remembered, and a field that nobody
 * asked for is refused by name. null counts as absent. Values are borrowed from the object.
 *
 *     const char *to = fields_number(&fields, "to", FIELD_REQUIRED);
 *     fields_bool(&fields, "report", &report);
 *     if (fields_close(&fields) != SMC_OK) ...
 */
#pragma once
#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "gateway/base/fault.h"

enum { FIELDS_MAX = 48 };
enum field_need { FIELD_OPTIONAL, FIELD_REQUIRED };

struct fields { /* the caller's storage */
    json_t *object;
    bool textual;
    struct fault *fault;
    bool (*read_yes_no)(const char *typed, bool *yes); /* optional: more words for a boolean */

    enum smc_err err; /* private, here and below */
    const char *asked[FIELDS_MAX];
    size_t asked_count, found_count;
};

/* textual: every value is a string, as in a form; numbers and booleans are read from it, and an
 * empty optional one is absent. A NULL object has no fields. */
void fields_open(struct fields *fields, json_t *object, bool textual, struct fault *fault);
enum smc_err fields_close(struct fields *fields);
/* Records a mistake that the caller has found, unless there is one already. name may be NULL. */
void fields_refuse(struct fields *fields, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* These give NULL when the field is absent or wrong. */
const char *fields_text(struct fields *fields, const char *name, enum field_need need);
/* A telephone number, as typed. The + that form decoding made into a space is put back. */
const char *fields_number(struct fields *fields, const char *name, enum field_need need);
/* An http or https URL that libcurl can call. */
const char *fields_url(struct fields *fields, const char *name, enum field_need need);
json_t *fields_array(struct fields *fields, const char *name, enum field_need need);
json_t *fields_object(struct fields *fields, const char *name, enum field_need need);

/* These give false, and leave *out alone, when the field is absent or wrong. */
bool fields_bool(struct fields *fields, const char *name, bool *out);
bool fields_int(struct fields *fields, const char *name, int64_t min, int64_t max, int64_t *out);
bool fields_real(struct fields *fields, const char *name, double min, double max, double *out);
/* As clock_parse reads it. */
bool fields_time(struct fields *fields, const char *name, int64_t *out);
/* The position among the names, of which NULL entries are passed over. In text, neither case nor
 * gaps matter. */
bool fields_choice(struct fields *fields, const char *name, const char *const *names, size_t count,
                   int *out);
/* An array of one or more of the names, as a set of 1 << position. */
bool fields_choices(struct fields *fields, const char *name, const char *const *names, size_t count,
                    unsigned *out);

/* Whether the field is given as null, which asks PATCH to clear it. */
bool fields_is_null(const struct fields *fields, const char *name);
