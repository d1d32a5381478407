/* frames.h - the TPDUs in a stored trace, decoded when somebody looks rather than on every call. */
#pragma once
#include <jansson.h>

/* Adds the member `tpdu` to each Protocol 1 frame that holds one. Returns the array. */
json_t *frames_explain_attempts(json_t *attempts);
