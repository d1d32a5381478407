#include "gateway/provider/pick.h"

#include <regex.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* Matching can take time that grows with the square of the length. */
enum { MATCHED_MAX = 4096 };

static void add_step(json_t *found, json_t *from, const char *step)
{
    int64_t index;
    json_t *value = json_object_get(from, step);
    if (json_is_array(from) && text_equal(step, "*"))
        json_array_extend(found, from);
    else if (json_is_array(from) && text_to_int(step, 0, INT32_MAX, &index))
        value = json_array_get(from, (size_t)index);
    if (value && !json_is_null(value))
        json_array_append(found, value);
}

/* Cuts the path up in place. */
static json_t *follow(json_t *root, char *path)
{
    json_t *found = json_array();
    json_array_append(found, root);
    for (char *rest, *step = strtok_r(path, ".", &rest); step; step = strtok_r(NULL, ".", &rest)) {
        json_t *next = json_array();
        for (size_t i = 0; i < json_array_size(found); i++)
            add_step(next, json_array_get(found, i), step);
        json_decref(found);
        found = next;
    }
    return found;
}

static json_t *match(const char *raw, const char *expression)
{
    regex_t regex;
    regmatch_t groups[2];
    char start[MATCHED_MAX];
    json_t *found = json_array();
    if (!raw || regcomp(&regex, expression, REG_EXTENDED) != 0)
        return found;
    TEXT_COPY(start, raw);
    text_mend_utf8(start);
    if (regexec(&regex, start, COUNT_OF(groups), groups, 0) == 0 && groups[1].rm_so >= 0)
        json_array_append_new(found, json_stringn(start + groups[1].rm_so,
                                                  (size_t)(groups[1].rm_eo - groups[1].rm_so)));
    regfree(&regex);
    return found;
}

/* Takes the values. */
static json_t *as_texts(json_t *values)
{
    json_t *texts = json_array();
    for (size_t i = 0; i < json_array_size(values); i++) {
        json_t *value = json_array_get(values, i);
        if (json_is_string(value))
            json_array_append(texts, value);
        else if (json_is_integer(value))
            json_array_append_new(texts, json_sprintf("%lld", json_integer_value(value)));
        else if (json_is_boolean(value))
            json_array_append_new(texts, json_string(json_is_true(value) ? "true" : "false"));
    }
    json_decref(values);
    return texts;
}

static json_t *pick(const struct utterance *said, const char *rule, bool wants_texts)
{
    if (*rule == '~')
        return match(said->raw, rule + 1);
    char *paths = memory_text(rule), *rest;
    json_t *found = json_array();
    for (char *path = strtok_r(paths, " ", &rest); path && !json_array_size(found);
         path = strtok_r(NULL, " ", &rest)) {
        json_decref(found);
        found = wants_texts ? as_texts(follow(said->json, path)) : follow(said->json, path);
    }
    free(paths);
    return found;
}

json_t *pick_values(const struct utterance *said, const char *rule)
{
    return pick(said, rule, false);
}

json_t *pick_texts(const struct utterance *said, const char *rule)
{
    return pick(said, rule, true);
}

bool pick_text(const struct utterance *said, const char *rule, char *out, size_t size)
{
    json_t *texts = pick_texts(said, rule);
    const char *first = json_string_value(json_array_get(texts, 0));
    bool found = first != NULL;
    text_copy(out, size, found ? first : "");
    json_decref(texts);
    return found;
}

enum smc_err pick_check(const char *rule, struct fault *fault)
{
    regex_t regex;
    if (*rule != '~')
        return SMC_OK;
    if (regcomp(&regex, rule + 1, REG_EXTENDED) != 0)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "it is not a regular expression");
    size_t groups = regex.re_nsub;
    regfree(&regex);
    if (!groups)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "put the value's part in parentheses");
    return SMC_OK;
}
