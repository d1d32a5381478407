/* template.h - fills in a request's {placeholders}, each escaped for the place where it stands.
 *
 * `values` is an object of strings and integers. A placeholder that it lacks is empty, and a pair
 * or a member whose value comes out empty is left out. */
#pragma once
#include <jansson.h>
#include <stdbool.h>

#include "gateway/base/fault.h"
#include "gateway/base/writer.h"

/* A URL, or the query of one from its '?'. */
void template_write_url(struct writer *out, const char *template, const json_t *values);
/* JSON or a form, as the template is. Returns the media type. */
const char *template_write_body(struct writer *out, const char *template, const json_t *values);
/* Without any escaping. */
void template_write_plain(struct writer *out, const char *template, const json_t *values);

bool template_is_json(const char *template);
/* That its placeholders are among the names, which have a space before and after each, and that
 * JSON is well formed. */
enum smc_err template_check(const char *template, const char *names, struct fault *fault);
