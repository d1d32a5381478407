#include "northbound/http/description.h"

#include <assert.h>
#include <stdlib.h>

#include "gateway/base/asset.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/locale/language.h"

extern const struct asset northbound_http_assets[];

static json_t *reference(const char *kind, const char *name)
{
    return json_pack("{so}", "$ref", json_sprintf("#/components/%s/%s", kind, name));
}

/* A client generator takes a property that has a default to be always present, and would make its
 * users give it. So the default is said in words. */
static void put_default_in_words(json_t *property)
{
    json_t *value = json_object_get(property, "default");
    if (!value)
        return;
    char *text = memory_checked(json_dumps(value, JSON_ENCODE_ANY));
    const char *said = json_string_value(json_object_get(property, "description"));
    json_object_set_new(property, "description",
                        json_sprintf("%s%sThe default is `%s`.", said ? said : "", said ? " " : "",
                                     json_is_string(value) ? json_string_value(value) : text));
    json_object_del(property, "default");
    free(text);
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is that of our own document. */
static void reword_defaults(json_t *node)
{
    const char *name;
    json_t *child;
    json_object_foreach(json_object_get(node, "properties"), name, child)
    {
        put_default_in_words(child);
    }
    json_object_foreach(node, name, child)
    {
        reword_defaults(child);
    }
    for (size_t i = 0; i < json_array_size(node); i++)
        reword_defaults(json_array_get(node, i));
}

/* Generators ignore what stands beside a $ref, so a schema that extends another is written out. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is that of our own document. */
static void write_out_base(const json_t *schemas, json_t *schema)
{
    const char *base_path = json_string_value(json_object_get(schema, "$ref"));
    json_t *own = json_object_get(schema, "properties");
    if (!base_path || !own)
        return;
    json_t *base = json_object_get(schemas, strrchr(base_path, '/') + 1);
    write_out_base(schemas, base);
    json_t *all = memory_checked(json_copy(json_object_get(base, "properties")));
    json_object_update(all, own);
    json_object_set_new(schema, "properties", all);
    json_object_set_new(schema, "type", json_string("object"));
    if (json_array_extend(json_object_get(schema, "required"), json_object_get(base, "required")) !=
            0 &&
        json_object_get(base, "required"))
        json_object_set(schema, "required", json_object_get(base, "required"));
    json_object_del(schema, "$ref");
}

/* By the rule in call.h. */
static void describe_conditions(json_t *path)
{
    static const char *const changes[] = { "put", "patch", "delete" };
    json_t *found =
        json_object_get(json_object_get(json_object_get(path, "get"), "responses"), "200");
    for (size_t i = 0; found && i < COUNT_OF(changes); i++) {
        json_t *change = json_object_get(path, changes[i]);
        if (!change)
            continue;
        if (!json_object_get(change, "parameters"))
            json_object_set_new(change, "parameters", json_array());
        json_t *parameters = json_object_get(change, "parameters");
        json_array_append_new(parameters, reference("parameters", "IfMatch"));
        if (text_equal(changes[i], "put"))
            json_array_append_new(parameters, reference("parameters", "IfNoneMatch"));
        if (!json_object_get(found, "$ref"))
            json_object_set_new(found, "headers",
                                json_pack("{so}", "ETag", reference("headers", "ETag")));
    }
}

/* Linters ask for the client's errors by name. */
static void describe_refusals(json_t *path)
{
    const char *method;
    json_t *operation;
    json_object_foreach(path, method, operation)
    {
        json_t *responses = json_object_get(operation, "responses");
        json_t *otherwise = json_object_get(responses, "default");
        if (otherwise)
            json_object_set(responses, "4XX", otherwise);
    }
}

/* The languages are those that were built in, so no file lists them. */
static json_t *describe_languages(void)
{
    json_t *codes = json_array();
    for (size_t i = 0; i < LANGUAGE_COUNT; i++)
        json_array_append_new(codes, json_string(language_codes[i]));
    json_array_append_new(codes, json_null());
    return json_pack("{so ss}", "enum", codes, "description",
                     "An ISO 639-1 code; null follows the dial plan.");
}

json_t *description_make(void)
{
    json_t *document = memory_checked(json_pack("{s{ss}}", "info", "version", SMCGW_VERSION));
    for (const struct asset *file = northbound_http_assets; file->name; file++) {
        if (!text_starts_with(file->name, "openapi/"))
            continue;
        json_t *part = json_loadb(file->bytes, file->len, JSON_REJECT_DUPLICATES, NULL);
        assert(part && "a file in assets/openapi is not valid JSON");
        json_object_update_recursive(document, part);
        json_decref(part);
    }
    json_t *schemas = json_object_get(json_object_get(document, "components"), "schemas");
    json_object_set_new(schemas, "Language", describe_languages());
    const char *name;
    json_t *schema, *path;
    json_object_foreach(schemas, name, schema)
    {
        write_out_base(schemas, schema);
    }
    json_object_foreach(json_object_get(document, "paths"), name, path)
    {
        describe_conditions(path);
        describe_refusals(path);
    }
    reword_defaults(document);
    return document;
}
