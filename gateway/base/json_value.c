#include "gateway/base/json_value.h"

#include "gateway/base/clock.h"
#include "gateway/base/text.h"

json_t *json_time(int64_t ms)
{
    char text[CLOCK_TEXT_SIZE];
    return ms ? json_string(clock_format(ms, text)) : json_null();
}

json_t *json_optional_integer(int64_t value)
{
    return value ? json_integer(value) : json_null();
}

json_t *json_optional_text(const char *text)
{
    return *text ? json_string(text) : json_null();
}

json_t *json_from_set(unsigned set, const char *const *names, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        if (set & 1u << i && names[i])
            json_array_append_new(array, json_string(names[i]));
    return array;
}

unsigned json_to_set(const json_t *array, const char *const *names, size_t count)
{
    unsigned set = 0;
    for (size_t i = 0; i < json_array_size(array); i++) {
        const char *name = json_string_value(json_array_get(array, i));
        int position = name ? text_index(names, count, name) : -1;
        set |= position < 0 ? 0 : 1u << position;
    }
    return set;
}
