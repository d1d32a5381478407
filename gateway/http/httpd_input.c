/* httpd_input.c - JSON, forms and queries, all read into JSON objects. */
#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/httpd_private.h"

enum { DEPTH_MAX = 32, VALUES_MAX = 600000, PAIRS_MAX = 100 };

bool httpd_unescape(char *text)
{
    size_t len = MHD_http_unescape(text);
    return strlen(text) == len && text_valid_utf8_len(text, len) == len;
}

/* Decodes both in place. */
static enum smc_err add_pair(json_t *object, char *name, char *value, struct fault *fault)
{
    if (!*name && !*value)
        return SMC_OK;
    if (json_object_size(object) == PAIRS_MAX)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "more than %d fields", PAIRS_MAX);
    if (!httpd_unescape(name))
        return fault_set(fault, SMC_ERR_INVALID, NULL, "a field's name is not valid UTF-8");
    if (!httpd_unescape(value))
        return fault_set(fault, SMC_ERR_INVALID, name, "\"%.48s\" is not valid UTF-8, or holds NUL",
                         name);
    if (json_object_get(object, name))
        return fault_set(fault, SMC_ERR_INVALID, name, "\"%.48s\" is given twice", name);
    json_object_set_new(object, name, json_string(value));
    return SMC_OK;
}

static enum smc_err add_raw_pair(json_t *object, char *name, char *value, struct fault *fault)
{
    if (json_object_size(object) == PAIRS_MAX)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "more than %d fields", PAIRS_MAX);
    if (httpd_unescape(name) && !json_object_get(object, name))
        json_object_set_new(object, name, json_stringn_nocheck(value, MHD_http_unescape(value)));
    return SMC_OK;
}

struct query_reading {
    struct httpd_request *request;
    struct fault *fault;
    enum smc_err err;
};

static enum MHD_Result on_argument(void *arg, enum MHD_ValueKind kind, const char *name,
                                   const char *value)
{
    (void)kind;
    struct query_reading *reading = arg;
    if (!reading->request->query)
        reading->request->query = memory_checked(json_object());
    char *own_name = memory_text(name), *own_value = memory_text(value ? value : "");
    reading->err = (reading->request->entry.hooks.raw_query ? add_raw_pair : add_pair)(
        reading->request->query, own_name, own_value, reading->fault);
    free(own_name);
    free(own_value);
    return reading->err == SMC_OK ? MHD_YES : MHD_NO;
}

enum smc_err httpd_read_query(struct httpd_request *request, struct fault *fault)
{
    struct query_reading reading = { request, fault, SMC_OK };
    MHD_get_connection_values(request->mhd, MHD_GET_ARGUMENT_KIND, on_argument, &reading);
    return reading.err;
}

const char *httpd_query(const struct httpd_request *request, const char *name)
{
    return json_string_value(json_object_get(request->query, name));
}

void httpd_query_fields(struct httpd_request *request, struct fields *fields, struct fault *fault)
{
    fields_open(fields, request->query, true, fault);
}

static enum smc_err parse_form(const char *bytes, size_t len, json_t **out, struct fault *fault)
{
    if (strlen(bytes) != len)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "the form holds a NUL byte");
    char *copy = memory_text(bytes);
    for (char *plus = strchr(copy, '+'); plus; plus = strchr(plus, '+'))
        *plus = ' ';
    *out = memory_checked(json_object());
    enum smc_err err = SMC_OK;
    for (char *rest = copy; rest && err == SMC_OK;) {
        char *value = strsep(&rest, "&"), *name = strsep(&value, "=");
        err = add_pair(*out, name, value ? value : (char[]){ "" }, fault);
    }
    free(copy);
    return err;
}

/* Bounds the parser's stack and memory before it starts. */
static enum smc_err check_shape(const char *bytes, size_t len, struct fault *fault)
{
    int depth = 0, values = 0;
    bool quoted = false;
    for (size_t i = 0; i < len; i++) {
        char c = bytes[i];
        if (c == '"')
            quoted = !quoted;
        else if (quoted)
            i += c == '\\' ? 1 : strcspn(bytes + i, "\"\\") - 1;
        else if (c == ']' || c == '}')
            depth--;
        else if ((c == '[' || c == '{') && ++depth > DEPTH_MAX)
            return fault_set(fault, SMC_ERR_INVALID, NULL,
                             "the JSON is nested more than %d levels deep", DEPTH_MAX);
        else if ((c == ',' || c == '[' || c == '{') && ++values > VALUES_MAX)
            return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "the JSON holds more than %d values",
                             VALUES_MAX);
    }
    return SMC_OK;
}

static enum smc_err check_json(const char *bytes, size_t len, struct fault *fault)
{
    size_t valid = text_valid_utf8_len(bytes, len);
    if (valid < len)
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "the body is not valid UTF-8: byte 0x%02x at offset %zu",
                         (unsigned char)bytes[valid], valid);
    /* jansson passes over one that follows a number. */
    if (strlen(bytes) < len)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "invalid JSON: a NUL at offset %zu",
                         strlen(bytes));
    return check_shape(bytes, len, fault);
}

static enum smc_err parse_json(const char *bytes, size_t len, json_t **out, struct fault *fault)
{
    enum smc_err err = check_json(bytes, len, fault);
    if (err != SMC_OK)
        return err;
    json_error_t error;
    *out = json_loadb(bytes, len, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &error);
    if (*out)
        return SMC_OK;

    /* What the parser quotes may be the text of a message, unless it is a key. */
    enum json_error_code code = json_error_code(&error);
    char *quotation = strstr(error.text, " near '");
    if (quotation && code != json_error_duplicate_key)
        *quotation = '\0';
    return fault_set(fault, SMC_ERR_INVALID, NULL, "invalid JSON at line %d, column %d: %s",
                     error.line, error.column,
                     code == json_error_null_character ? "a string holds NUL (\\u0000)"
                                                       : error.text);
}

static enum smc_err plain_body(struct httpd_request *request, const char **bytes, size_t *len,
                               struct fault *fault)
{
    static const char bom[] = "\xef\xbb\xbf";
    *bytes = httpd_body(request, len);
    if (text_starts_with(*bytes, bom)) {
        *bytes += strlen(bom);
        *len -= strlen(bom);
    }
    const char *encoding = httpd_header(request, MHD_HTTP_HEADER_CONTENT_ENCODING);
    if (*len && encoding && !text_equal(encoding, "identity"))
        return fault_set(fault, SMC_ERR_UNSUPPORTED, NULL, "send the body without compression");
    return SMC_OK;
}

enum smc_err httpd_body_json_text(struct httpd_request *request, struct reader *text,
                                  struct fault *fault)
{
    const char *bytes;
    enum smc_err err = plain_body(request, &bytes, &text->left, fault);
    text->next = (const uint8_t *)bytes;
    return err != SMC_OK ? err : check_json(bytes, text->left, fault);
}

static enum smc_err parse_body(struct httpd_request *request, bool *is_form, struct fault *fault)
{
    const char *bytes;
    size_t len;
    enum smc_err err = plain_body(request, &bytes, &len, fault);
    if (err != SMC_OK || !len)
        return err;

    char first = bytes[strspn(bytes, " \t\r\n")];
    const char *type = httpd_header(request, MHD_HTTP_HEADER_CONTENT_TYPE);
    if (first == '{' || first == '[' || !type || httpd_has_type(request, "application/json"))
        return parse_json(bytes, len, &request->parsed_body, fault);
    *is_form = httpd_has_type(request, "application/x-www-form-urlencoded");
    if (*is_form)
        return parse_form(bytes, len, &request->parsed_body, fault);
    return fault_set(fault, SMC_ERR_UNSUPPORTED, NULL,
                     "Content-Type %.*s is not read here: send application/json",
                     (int)strcspn(type, ";"), type);
}

void httpd_body_fields(struct httpd_request *request, struct fields *fields, struct fault *fault)
{
    json_decref(request->parsed_body);
    request->parsed_body = NULL;
    bool is_form = false;
    enum smc_err err = parse_body(request, &is_form, fault);
    fields_open(fields, err == SMC_OK ? request->parsed_body : NULL, is_form, fault);
    if (err != SMC_OK)
        fields->err = err;
}

bool httpd_body_is_csv(struct httpd_request *request)
{
    if (httpd_has_type(request, "text/csv"))
        return true;
    size_t len;
    const char *body = httpd_body(request, &len);
    char first = body[strspn(body, " \t\r\n\xef\xbb\xbf")];
    return len && first != '{' && first != '[' && !httpd_has_type(request, "application/json");
}

enum smc_err httpd_body_csv(struct httpd_request *request, struct csv_options options,
                            struct csv_reader **out, struct fault *fault)
{
    if (httpd_has_type(request, "multipart/form-data"))
        return fault_set(fault, SMC_ERR_UNSUPPORTED, NULL,
                         "send the file itself as the body, with Content-Type text/csv");
    char charset[48] = "";
    const char *type = httpd_header(request, "Content-Type");
    const char *named = type ? strcasestr(type, "charset=") : NULL;
    if (named) {
        named += strlen("charset=");
        TEXT_COPY(charset, named + (*named == '"'));
        charset[strcspn(charset, "\"; ")] = '\0';
    }
    options.charset = charset;
    size_t len;
    const char *body = httpd_body(request, &len);
    return csv_open(body, len, &options, out, fault);
}
