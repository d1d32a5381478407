/* steer.h - smcgw queue hold and its kin: counts what matches, asks, and then acts on all of it. */
#pragma once
#include "gateway/cli/remote/api.h"

/* `verb` is the action, and `assignments` are FIELD=VALUE. It does not ask with `yes`, or about a
 * message that is named by its id. *answer has how many were changed. */
enum smc_err steer_queue(struct api *api, const char *verb, char **assignments, int count, bool yes,
                         json_t **answer, struct fault *fault);
