/* kannel_request.h - from Kannel's parameters to submissions. Pure.
 *
 * Parameters are an object of strings, which may hold any octets, under the names that a sendsms
 * query uses. They come from that query, or from X-Kannel-* headers and a body. */
#pragma once
#include "gateway/base/reader.h"
#include "gateway/service/accept/accept.h"
#include "northbound/dialect/kannel_content.h"

enum { KANNEL_RECIPIENTS_MAX = 1000 };

/* The bits of dlr-mask, which %d gives back. */
enum { KANNEL_DELIVERED = 1, KANNEL_FAILED = 2, KANNEL_BUFFERED = 4, KANNEL_ACCEPTED = 8 };
/* The bit that stands for one of our events; 0 for none. */
int kannel_report_type(const char *event);

/* Adds a parameter for each X-Kannel-* header. `header` gives NULL for one that is absent. */
void kannel_read_headers(json_t *parameters, const char *(*header)(void *arg, const char *name),
                         void *arg);
/* Adds the text, with the charset or the coding that its Content-Type implies. */
enum smc_err kannel_read_body(json_t *parameters, const char *content_type, struct reader body,
                              struct fault *fault);

/* Adds a submission for each recipient. One that is not a number is put in `denied`, after a
 * space; it is a fault only if no other is left. */
enum smc_err kannel_read_submissions(const json_t *parameters, const struct config_dialplan *plan,
                                     int tenant_id, struct submissions *out, struct writer *denied,
                                     struct fault *fault);
