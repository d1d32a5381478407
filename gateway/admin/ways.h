/* ways.h - a route's ways, as requests give them and answers show them. */
#pragma once
#include "gateway/admin/operation.h"

/* Reads {kind, target, weight}, or the short form "KIND[:TARGET[:WEIGHT]]". A mistake is laid on
 * the request's field of that name. */
void ways_read_one(struct operation *op, const char *field, json_t *given, struct way *out);
/* Refuses, under that field, a way whose peer must exist and does not. */
void ways_check_target(struct operation *op, const char *field, const struct way *way);
json_t *ways_json(const struct way *way);
