#include "gateway/http/fields.h"

#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"

void fields_open(struct fields *fields, json_t *object, bool textual, struct fault *fault)
{
    *fields = (struct fields){ .textual = textual, .fault = fault };
    if (!object || json_is_object(object))
        fields->object = object;
    else
        fields_refuse(fields, NULL, "a JSON object is expected");
}

void fields_refuse(struct fields *fields, const char *name, const char *format, ...)
{
    if (fields->err != SMC_OK)
        return;
    char detail[sizeof fields->fault->detail];
    va_list args;
    va_start(args, format);
    vsnprintf(detail, sizeof detail, format, args);
    va_end(args);
    fields->err = fault_set(fields->fault, SMC_ERR_INVALID, name, "%s", detail);
}

/* The caller frees the result. */
static char *join(const char *const *names, size_t count)
{
    struct writer list = { 0 };
    for (size_t i = 0; i < count; i++)
        if (names[i])
            writer_format(&list, "%s%s", list.len ? ", " : "", names[i]);
    return writer_string(&list);
}

enum smc_err fields_close(struct fields *fields)
{
    if (fields->found_count == json_object_size(fields->object))
        return fields->err;
    /* This comes before other mistakes, since a misspelt field also shows as a missing one. */
    void *at = json_object_iter(fields->object);
    while (text_index(fields->asked, fields->asked_count, json_object_iter_key(at)) >= 0)
        at = json_object_iter_next(fields->object, at);
    const char *name = json_object_iter_key(at);
    char *known = join(fields->asked, fields->asked_count);
    fields->err =
        fault_set(fields->fault, SMC_ERR_INVALID, name, "unknown field \"%.48s\"; known here: %s",
                  name, *known ? known : "none");
    free(known);
    return fields->err;
}

static json_t *take(struct fields *fields, const char *name, enum field_need need)
{
    bool is_new = text_index(fields->asked, fields->asked_count, name) < 0;
    bool all_found = fields->found_count == json_object_size(fields->object);
    json_t *value = is_new && all_found ? NULL : json_object_get(fields->object, name);
    if (is_new) {
        assert(fields->asked_count < FIELDS_MAX);
        fields->asked[fields->asked_count++] = name;
        fields->found_count += value != NULL;
    }
    bool blank = fields->textual && need == FIELD_OPTIONAL && json_string_length(value) == 0;
    if (value && !json_is_null(value) && !blank)
        return value;
    if (need == FIELD_REQUIRED)
        fields_refuse(fields, name, "\"%s\" is required", name);
    return NULL;
}

static json_t *take_typed(struct fields *fields, const char *name, enum field_need need,
                          json_type type, const char *type_name)
{
    json_t *value = take(fields, name, need);
    if (!value || json_typeof(value) == type)
        return value;
    fields_refuse(fields, name, "\"%s\" must be %s", name, type_name);
    return NULL;
}

const char *fields_text(struct fields *fields, const char *name, enum field_need need)
{
    return json_string_value(take_typed(fields, name, need, JSON_STRING, "a string"));
}

const char *fields_number(struct fields *fields, const char *name, enum field_need need)
{
    json_t *value = take_typed(fields, name, need, JSON_STRING, "a string, in quotes");
    const char *text = json_string_value(value);
    /* No country code starts with 0, so " 01 99..." is only a national number after a space. */
    if (text && fields->textual && text[0] == ' ' && text[1] >= '1' && text[1] <= '9' &&
        strlen(text) > 8) {
        char *mended = memory_format("+%s", text + 1);
        json_string_set(value, mended);
        free(mended);
    }
    return json_string_value(value);
}

json_t *fields_array(struct fields *fields, const char *name, enum field_need need)
{
    return take_typed(fields, name, need, JSON_ARRAY, "an array");
}

json_t *fields_object(struct fields *fields, const char *name, enum field_need need)
{
    return take_typed(fields, name, need, JSON_OBJECT, "an object");
}

static bool parse_bool(const char *text, bool *out)
{
    /* In pairs. French spreadsheets write their booleans as VRAI and FAUX. */
    static const char *const words[] = { "false", "true", "0",  "1",    "no",
                                         "yes",   "off",  "on", "faux", "vrai" };
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(text, words[i]) == 0) {
            *out = i % 2;
            return true;
        }
    return false;
}

bool fields_bool(struct fields *fields, const char *name, bool *out)
{
    json_t *value = take(fields, name, FIELD_OPTIONAL);
    if (!value)
        return false;
    if (json_is_boolean(value)) {
        *out = json_is_true(value);
        return true;
    }
    const char *text = json_string_value(value);
    if (fields->textual &&
        (parse_bool(text, out) || (fields->read_yes_no && fields->read_yes_no(text, out))))
        return true;
    fields_refuse(fields, name, "\"%s\" must be %s", name,
                  fields->read_yes_no ? "yes or no" : "true or false");
    return false;
}

/* As Chinese keyboards type them, or with spaces between the thousands as in French. */
static bool read_everyday_digits(const char *text, int64_t *out)
{
    static const char *const gaps[] = { " ", "\u00a0", "\u202f" };
    static const char full_width[] = "\xef\xbc";
    char digits[24] = "";
    size_t count = 0, group = 0;
    bool grouped = false;
    while (*text && count + 1 < sizeof digits) {
        size_t gap = 0;
        for (size_t i = 0; i < COUNT_OF(gaps); i++)
            gap = text_starts_with(text, gaps[i]) ? strlen(gaps[i]) : gap;
        if (gap && (grouped ? group != 3 : group == 0 || group > 3))
            return false;
        if (gap) {
            text += gap, group = 0, grouped = true;
            continue;
        }
        bool is_wide = text_starts_with(text, full_width) && ((uint8_t)text[2] & 0xf0) == 0x90;
        digits[count++] = (char)(is_wide ? '0' + (text[2] & 0x0f) : *text);
        text += is_wide ? 3 : 1;
        group++;
    }
    return !*text && (!grouped || group == 3) && text_to_int(digits, 0, INT64_MAX, out);
}

/* Spreadsheets and floating-point programs write 600 as 600.0 or 6E+02. In 86.000 the point may
 * separate thousands, so that is not taken. */
static bool read_whole(const json_t *value, bool textual, int64_t *out)
{
    const char *text = textual ? json_string_value(value) : "";
    *out = json_integer_value(value);
    if (json_is_integer(value) || text_to_int(text, INT64_MIN, INT64_MAX, out) ||
        read_everyday_digits(text, out))
        return true;
    char *end;
    double number = strtod(text, &end);
    if (json_is_real(value))
        number = json_real_value(value);
    else if (end == text || *end || !(strpbrk(text, "eE") || strlen(strchrnul(text, '.')) == 2))
        return false;
    if (!(fabs(number) < 1e15) || number != floor(number))
        return false;
    *out = (int64_t)number;
    return true;
}

bool fields_int(struct fields *fields, const char *name, int64_t min, int64_t max, int64_t *out)
{
    json_t *value = take(fields, name, FIELD_OPTIONAL);
    if (!value)
        return false;
    int64_t number;
    if (read_whole(value, fields->textual, &number) && number >= min && number <= max) {
        *out = number;
        return true;
    }
    fields_refuse(fields, name, "\"%s\" must be a whole number from %lld to %lld", name,
                  (long long)min, (long long)max);
    return false;
}

bool fields_real(struct fields *fields, const char *name, double min, double max, double *out)
{
    json_t *value = take(fields, name, FIELD_OPTIONAL);
    if (!value)
        return false;
    char *end = NULL;
    double number =
        fields->textual ? strtod(json_string_value(value), &end) : json_number_value(value);
    if ((end ? !*end : json_is_number(value)) && number >= min && number <= max) {
        *out = number;
        return true;
    }
    fields_refuse(fields, name, "\"%s\" must be a number from %g to %g", name, min, max);
    return false;
}

bool fields_time(struct fields *fields, const char *name, int64_t *out)
{
    const char *given = fields_text(fields, name, FIELD_OPTIONAL);
    if (!given)
        return false;
    char text[64];
    bool whole = TEXT_COPY(text, given);
    /* The + of the offset, which form decoding made into a space. */
    char *space = strrchr(text, ' ');
    if (fields->textual && space && memchr(text, ':', (size_t)(space - text)) &&
        isdigit((unsigned char)space[1]))
        *space = '+';
    if (whole && clock_parse(text, out))
        return true;
    fields_refuse(fields, name,
                  "\"%s\" must be an RFC 3339 time with its offset, such as "
                  "2030-01-31T09:00:00+01:00, not \"%.64s\"",
                  name, given);
    return false;
}

/* Only letters and digits count, in either case, so that "YD/T FSK" is "ydt-fsk". */
static bool reads_as(const char *typed, const char *name)
{
    for (;; typed++, name++) {
        typed += strspn(typed, " -_/");
        name += strspn(name, " -_/");
        if (!*name || tolower((unsigned char)*typed) != tolower((unsigned char)*name))
            return !*name && !*typed;
    }
}

bool fields_choice(struct fields *fields, const char *name, const char *const *names, size_t count,
                   int *out)
{
    const char *text = fields_text(fields, name, FIELD_OPTIONAL);
    if (!text)
        return false;
    int position = text_index(names, count, text);
    for (size_t i = 0; position < 0 && fields->textual && i < count; i++)
        if (names[i] && reads_as(text, names[i]))
            position = (int)i;
    if (position >= 0) {
        *out = position;
        return true;
    }
    char *choices = join(names, count);
    fields_refuse(fields, name, "\"%s\" must be one of: %s", name, choices);
    free(choices);
    return false;
}

bool fields_choices(struct fields *fields, const char *name, const char *const *names, size_t count,
                    unsigned *out)
{
    json_t *given = fields_array(fields, name, FIELD_OPTIONAL);
    if (!given)
        return false;
    unsigned set = 0;
    size_t known = 0;
    for (; known < json_array_size(given); known++) {
        const char *text = json_string_value(json_array_get(given, known));
        int position = text ? text_index(names, count, text) : -1;
        if (position < 0)
            break;
        set |= 1u << position;
    }
    if (set && known == json_array_size(given)) {
        *out = set;
        return true;
    }
    char *choices = join(names, count);
    fields_refuse(fields, name, "\"%s\" must list one or more of: %s", name, choices);
    free(choices);
    return false;
}

bool fields_is_null(const struct fields *fields, const char *name)
{
    return json_is_null(json_object_get(fields->object, name));
}
