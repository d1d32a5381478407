/* json_sink.h - the members of a flat JSON object, put into a tree or straight into text.
 * Text is several times cheaper, which matters for the answer to every submission. */
#pragma once
#include <jansson.h>

#include "gateway/base/writer.h"

/* Set either `object` or `text`. The caller writes the text's braces. */
struct json_sink {
    json_t *object;
    struct writer *text;
    bool started;
};

/* Keys are written as they are, so they must need no escaping. */
void json_sink_null(struct json_sink *sink, const char *key);
void json_sink_true(struct json_sink *sink, const char *key);
void json_sink_integer(struct json_sink *sink, const char *key, int64_t value);
/* What is not UTF-8 gives null. */
void json_sink_string(struct json_sink *sink, const char *key, const char *bytes, size_t len);

/* Appends any value, compactly. */
void json_write(struct writer *out, const json_t *json);
