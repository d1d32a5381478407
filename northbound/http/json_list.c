#include "northbound/http/json_list.h"

#include <string.h>

#include "gateway/base/text.h"

static void skip_space(struct reader *rest)
{
    for (uint8_t byte; rest->left && strchr(" \t\r\n", *rest->next);)
        reader_u8(rest, &byte);
}

static bool take_mark(struct reader *rest, uint8_t mark)
{
    skip_space(rest);
    return rest->left && *rest->next == mark && reader_u8(rest, &mark);
}

static json_t *take_value(struct reader *rest)
{
    json_error_t error;
    struct reader taken;
    json_t *value =
        json_loadb((const char *)rest->next, rest->left,
                   JSON_REJECT_DUPLICATES | JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &error);
    if (value)
        reader_take(rest, (size_t)error.position, &taken);
    return value;
}

struct json_list json_list_open(struct reader text, const char *name)
{
    json_t *key = take_mark(&text, '{') ? take_value(&text) : NULL;
    bool good = json_is_string(key) && text_equal(json_string_value(key), name) &&
                take_mark(&text, ':') && take_mark(&text, '[');
    json_decref(key);
    return (struct json_list){ text, good ? JSON_LIST_OPEN : JSON_LIST_BROKEN };
}

static bool take_end(struct reader *rest)
{
    if (!take_mark(rest, ']') || !take_mark(rest, '}'))
        return false;
    skip_space(rest);
    return !rest->left;
}

json_t *json_list_next(struct json_list *list)
{
    if (list->state != JSON_LIST_OPEN)
        return NULL;
    json_t *item = take_value(&list->rest);
    if (!item || !take_mark(&list->rest, ','))
        list->state = item && take_end(&list->rest) ? JSON_LIST_ENDED : JSON_LIST_BROKEN;
    return item;
}
