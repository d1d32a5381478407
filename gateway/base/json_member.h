/* json_member.h - members of JSON that one of our own programs made. Input from outside is read
 * through fields.h. The object may be NULL. */
#pragma once
#include <jansson.h>

/* Borrowed from the object. Empty when the member is absent or not a string. */
static inline const char *json_member_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* 1 for true; 0 for anything else that is not an integer. */
static inline long long json_member_integer(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_true(value) ? 1 : json_integer_value(value);
}
