/* assignment.h - from FIELD=VALUE arguments to a JSON body, typed as the centre's own OpenAPI
 * document says, so that the commands need no copy of the API's fields. */
#pragma once
#include "gateway/cli/remote/api.h"

/* Adds a string, unless it is not UTF-8. */
enum smc_err assignment_set_text(json_t *body, const char *field, const char *text,
                                 struct fault *fault);

/* Refuses a field that is no query parameter of this POST, since the centre may ignore it. */
enum smc_err assignments_check_query(struct api *api, const char *pattern, char **assignments,
                                     int count, struct fault *fault);

/* pattern is the route as the document names it. An empty value is null, or an empty list;
 * a list's items have commas between them. A PATCH refuses to empty a field that has no null. */
enum smc_err assignments_to_json(struct api *api, const char *method, const char *pattern,
                                 char **assignments, int count, json_t **out, struct fault *fault);
