#include "gateway/cli/remote/assignment.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { REFERENCES_MAX = 8 };

/* Looks also in the schemas that this one stands for or is made of. */
static json_t *member_of(const json_t *document, const json_t *schema, const char *outer,
                         const char *key, int depth)
{
    json_t *found = json_object_get(outer ? json_object_get(schema, outer) : schema, key);
    if (found || depth == REFERENCES_MAX)
        return found;
    const char *reference = json_string_value(json_object_get(schema, "$ref"));
    if (reference && strrchr(reference, '/')) {
        const json_t *schemas = json_object_get(json_object_get(document, "components"), "schemas");
        found = member_of(document, json_object_get(schemas, strrchr(reference, '/') + 1), outer,
                          key, depth + 1);
    }
    static const char *const combinations[] = { "allOf", "oneOf", "anyOf" };
    for (size_t k = 0; k < COUNT_OF(combinations); k++) {
        const json_t *parts = json_object_get(schema, combinations[k]);
        for (size_t i = 0; !found && i < json_array_size(parts); i++)
            found = member_of(document, json_array_get(parts, i), outer, key, depth + 1);
    }
    return found;
}

static const char *type_of(const json_t *document, const json_t *body, const char *field)
{
    const json_t *schema = member_of(document, body, "properties", field, 0);
    const json_t *type = member_of(document, schema, NULL, "type", 0);
    const char *name = json_string_value(json_is_array(type) ? json_array_get(type, 0) : type);
    return name ? name : "string";
}

static bool allows_null(const json_t *document, const json_t *schema)
{
    static const char *const lists[] = { "type", "enum", "oneOf", "anyOf" };
    for (size_t k = 0; k < COUNT_OF(lists); k++) {
        const json_t *list = member_of(document, schema, NULL, lists[k], 0);
        for (size_t i = 0; i < json_array_size(list); i++) {
            const json_t *item = json_array_get(list, i);
            const char *type =
                json_is_string(item) ? json_string_value(item) : json_member_text(item, "type");
            if (json_is_null(item) || text_equal(type, "null"))
                return true;
        }
    }
    return false;
}

/* NULL when an item is not UTF-8. */
static json_t *split_list(const char *text)
{
    json_t *list = json_array();
    char *copy = memory_text(text);
    bool whole = true;
    for (char *rest = copy; rest && *text;)
        whole &= json_array_append_new(list, json_string(text_trim(strsep(&rest, ",")))) == 0;
    free(copy);
    if (!whole)
        json_decref(list);
    return whole ? list : NULL;
}

/* What does not fit its type goes as a string, for the centre to refuse in its own words. */
static json_t *typed_value(const char *type, const char *text)
{
    static const char *const truths[] = { "no", "yes", "false", "true", "off", "on" };
    int64_t number;
    int truth = text_index(truths, COUNT_OF(truths), text);
    json_t *literal = *text == '{' || *text == '[' ? json_loads(text, 0, NULL) : NULL;
    if (literal && !text_equal(type, "string"))
        return literal;
    json_decref(literal);
    if (text_equal(type, "array"))
        return split_list(text);
    if (!*text)
        return json_null();
    if (text_equal(type, "boolean") && truth >= 0)
        return json_boolean(truth % 2);
    if (text_equal(type, "integer") && text_to_int(text, INT64_MIN, INT64_MAX, &number))
        return json_integer(number);
    json_t *real = text_equal(type, "number") ? json_loads(text, JSON_DECODE_ANY, NULL) : NULL;
    if (json_is_number(real))
        return real;
    json_decref(real);
    return json_string(text);
}

static const json_t *body_schema(const json_t *document, const char *method, const char *pattern)
{
    char verb[8] = "";
    for (size_t i = 0; method[i] && i + 1 < sizeof verb; i++)
        verb[i] = (char)tolower((unsigned char)method[i]);
    const char *const way[] = { "paths",       pattern,   verb,
                                "requestBody", "content", "application/json",
                                "schema" };
    for (size_t i = 0; i < COUNT_OF(way); i++)
        document = json_object_get(document, way[i]);
    return document;
}

/* jansson makes no value of a text that is not UTF-8, and takes no such key. */
static enum smc_err set(json_t *body, const char *field, json_t *value, struct fault *fault)
{
    if (json_object_set_new(body, field, value) != 0)
        return fault_set(fault, SMC_ERR_INVALID, field, "%s: not valid UTF-8", field);
    return SMC_OK;
}

enum smc_err assignment_set_text(json_t *body, const char *field, const char *text,
                                 struct fault *fault)
{
    return set(body, field, json_string(text), fault);
}

static enum smc_err get_document(struct api *api, json_t **out, struct fault *fault)
{
    const struct api_request request = { .method = "GET", .path = "/openapi.json" };
    return api_call(api, &request, out, fault);
}

static bool has_parameter(const json_t *document, const char *pattern, const char *name)
{
    const json_t *route = json_object_get(json_object_get(document, "paths"), pattern);
    const json_t *list = json_object_get(json_object_get(route, "post"), "parameters");
    const json_t *shared = json_object_get(json_object_get(document, "components"), "parameters");
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *each = json_array_get(list, i);
        const char *last = strrchr(json_member_text(each, "$ref"), '/');
        each = last ? json_object_get(shared, last + 1) : each;
        if (text_equal(json_member_text(each, "name"), name))
            return text_equal(json_member_text(each, "in"), "query");
    }
    return false;
}

enum smc_err assignments_check_query(struct api *api, const char *pattern, char **assignments,
                                     int count, struct fault *fault)
{
    json_t *document = NULL;
    enum smc_err err = count > 0 ? get_document(api, &document, fault) : SMC_OK;
    for (int i = 0; i < count && !err; i++) {
        char *field = memory_format("%.*s", (int)strcspn(assignments[i], "="), assignments[i]);
        if (!has_parameter(document, pattern, field))
            err = fault_set(fault, SMC_ERR_INVALID, field, "unknown field \"%.48s\"", field);
        free(field);
    }
    json_decref(document);
    return err;
}

enum smc_err assignments_to_json(struct api *api, const char *method, const char *pattern,
                                 char **assignments, int count, json_t **out, struct fault *fault)
{
    json_t *document = NULL;
    enum smc_err err = count > 0 ? get_document(api, &document, fault) : SMC_OK;
    const json_t *schema = body_schema(document, method, pattern);
    *out = json_object();
    for (int i = 0; i < count && !err; i++) {
        char *field = memory_text(assignments[i]), *value = field;
        strsep(&value, "=");
        json_t *typed = typed_value(type_of(document, schema, field), value ? value : "");
        const json_t *described = member_of(document, schema, "properties", field, 0);
        if (json_is_null(typed) && text_equal(method, "PATCH") && described &&
            !allows_null(document, described))
            err = fault_set(fault, SMC_ERR_INVALID, field, "%s cannot be empty", field);
        else
            err = set(*out, field, typed, fault);
        free(field);
    }
    json_decref(document);
    return err;
}
