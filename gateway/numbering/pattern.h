/* pattern.h - one number, or a range written as its first digits and a star: "+336*", "*". */
#pragma once
#include "gateway/numbering/dialplan.h"

enum { PATTERN_SIZE = NUMBER_SIZE + 1 };

/* Gives the form that we store. A range of full numbers must start with +. */
enum smc_err pattern_parse(const struct config_dialplan *plan, const char *typed, const char *field,
                           char out[PATTERN_SIZE], struct fault *fault);
bool pattern_is_range(const char *pattern);
bool pattern_matches(const char *pattern, const char *number);

/* A number that names a whole line, and so has no box digit. */
enum smc_err pattern_parse_line(const struct config_dialplan *plan, const char *typed,
                                const char *field, char out[NUMBER_SIZE], struct fault *fault);
