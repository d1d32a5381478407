/* replace.h - a PUT that says what it replaced. */
#pragma once
#include "gateway/cli/remote/api.h"

/* As api_call. If the record existed, what it has lost goes to standard error. The PUT is
 * conditional, so that this is exactly what was replaced. */
enum smc_err replace_record(struct api *api, const struct api_request *put, json_t **answer,
                            struct fault *fault);
