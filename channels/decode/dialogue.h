/* dialogue.h - the meanings that call.h gives, as a dialogue for people to read. */
#pragma once
#include <jansson.h>

#include "gateway/base/writer.h"

/* Appends one turn, safe to print on a terminal. */
void dialogue_write(json_t *meaning, struct writer *out);
