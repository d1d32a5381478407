/* json_value.h - JSON values for the members of our records. Each result is a new reference. */
#pragma once
#include <jansson.h>
#include <stdint.h>

/* Each gives null for C's way of saying none: 0, or an empty text. A time is in RFC 3339. */
json_t *json_time(int64_t ms);
json_t *json_optional_integer(int64_t value);
json_t *json_optional_text(const char *text);

/* A set holds 1 << position for each of its names. NULL names and unknown ones are left out. */
json_t *json_from_set(unsigned set, const char *const *names, size_t count);
unsigned json_to_set(const json_t *array, const char *const *names, size_t count);
