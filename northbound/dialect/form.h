/* form.h - writing queries and forms (application/x-www-form-urlencoded). */
#pragma once
#include <jansson.h>

#include "gateway/base/writer.h"

/* Appends one name or value. A space becomes +. */
void form_escape(struct writer *out, const void *bytes, size_t len);
/* Appends an object whose members are all strings. */
void form_write(struct writer *out, const json_t *form);
