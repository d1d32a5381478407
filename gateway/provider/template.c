#include "gateway/provider/template.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* The length of the name in the placeholder that begins here; 0 if none does. */
static size_t name_len(const char *at)
{
    size_t len = *at == '{' ? strspn(at + 1, "abcdefghijklmnopqrstuvwxyz_") : 0;
    return len && at[1 + len] == '}' ? len : 0;
}

static void write_value(struct writer *out, const json_t *value, bool escaped)
{
    if (json_is_integer(value))
        writer_format(out, "%lld", json_integer_value(value));
    else if (escaped)
        writer_percent(out, json_string_value(value), json_string_length(value));
    else
        writer_bytes(out, json_string_value(value), json_string_length(value));
}

static void fill(struct writer *out, const char *at, size_t len, const json_t *values, bool escaped)
{
    for (const char *end = at + len; at < end; at++) {
        size_t name = name_len(at);
        if (name) {
            write_value(out, json_object_getn(values, at + 1, name), escaped);
            at += name + 1;
        } else {
            writer_u8(out, (uint8_t)*at);
        }
    }
}

void template_write_plain(struct writer *out, const char *template, const json_t *values)
{
    fill(out, template, strlen(template), values, false);
}

static void write_pairs(struct writer *out, const char *lead, const char *pairs,
                        const json_t *values)
{
    while (*pairs) {
        size_t len = strcspn(pairs, "&"), before = out->len;
        writer_text(out, lead);
        fill(out, pairs, len, values, true);
        if (len && pairs[len - 1] == '}' && out->len && out->bytes[out->len - 1] == '=')
            out->len = before;
        else
            lead = "&";
        pairs += len + (pairs[len] == '&');
    }
}

void template_write_url(struct writer *out, const char *template, const json_t *values)
{
    size_t len = strcspn(template, "?");
    fill(out, template, len, values, true);
    if (template[len])
        write_pairs(out, "?", template + len + 1, values);
}

/* A string that is nothing but a placeholder takes its value's type. NULL when it is empty. */
static json_t *fill_string(const char *text, const json_t *values)
{
    size_t name = name_len(text);
    const json_t *whole = name && !text[name + 2] ? json_object_getn(values, text + 1, name) : NULL;
    if (json_is_integer(whole))
        return json_integer(json_integer_value(whole));
    struct writer out = { 0 };
    template_write_plain(&out, text, values);
    json_t *filled = out.len || !*text ? json_stringn(writer_string(&out), out.len) : NULL;
    writer_free(&out);
    return filled;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than the template, whose length is limited. */
static json_t *fill_json(json_t *template, const json_t *values)
{
    if (json_is_string(template))
        return fill_string(json_string_value(template), values);
    if (json_is_array(template)) {
        json_t *array = json_array();
        for (size_t i = 0; i < json_array_size(template); i++)
            json_array_append_new(array, fill_json(json_array_get(template, i), values));
        return array;
    }
    if (!json_is_object(template))
        return json_incref(template);
    json_t *object = json_object();
    for (void *at = json_object_iter(template); at; at = json_object_iter_next(template, at))
        json_object_set_new(object, json_object_iter_key(at),
                            fill_json(json_object_iter_value(at), values));
    return object;
}

bool template_is_json(const char *template)
{
    return *template == '[' || (*template == '{' && !name_len(template));
}

const char *template_write_body(struct writer *out, const char *template, const json_t *values)
{
    if (!template_is_json(template)) {
        write_pairs(out, "", template, values);
        return "application/x-www-form-urlencoded";
    }
    json_t *parsed = json_loads(template, 0, NULL), *filled = fill_json(parsed, values);
    char *text = json_dumps(filled, JSON_COMPACT);
    writer_text(out, text ? text : "");
    free(text);
    json_decref(filled);
    json_decref(parsed);
    return "application/json";
}

enum smc_err template_check(const char *template, const char *names, struct fault *fault)
{
    for (const char *at = template; *at; at++) {
        char word[40];
        int len = (int)name_len(at);
        if (len && !(TEXT_FORMAT(word, " %.*s ", len, at + 1) && strstr(names, word)))
            return fault_set(fault, SMC_ERR_INVALID, NULL, "{%.*s} is none of:%s", len, at + 1,
                             names);
    }
    if (!template_is_json(template))
        return SMC_OK;
    json_error_t error;
    json_t *parsed = json_loads(template, 0, &error);
    if (!parsed)
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "it is not JSON at column %d; put each placeholder inside quotes",
                         error.column);
    json_decref(parsed);
    return SMC_OK;
}
