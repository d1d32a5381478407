#include "gateway/cli/remote/steer.h"

#include <ctype.h>
#include <stdio.h>
#include <unistd.h>

#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "gateway/cli/remote/assignment.h"

static enum smc_err count_matches(struct api *api, const char *verb, json_t *filter,
                                  long long *count, struct fault *fault)
{
    struct writer path = { 0 };
    const char *name;
    json_t *value, *answer = NULL;
    writer_format(&path, "/admin/v1/queue?action=%s", verb);
    json_object_foreach(filter, name, value)
    {
        writer_u8(&path, '&');
        api_escape(&path, name);
        writer_u8(&path, '=');
        api_escape(&path, json_is_string(value) ? json_string_value(value)
                          : json_is_true(value) ? "true"
                                                : "false");
    }
    const struct api_request request = { .method = "GET", .path = writer_string(&path) };
    enum smc_err err = api_call(api, &request, &answer, fault);
    *count = json_member_integer(answer, "count");
    json_decref(answer);
    writer_free(&path);
    return err;
}

static enum smc_err confirm(const char *verb, struct fault *fault)
{
    char line[16];
    if (!isatty(STDIN_FILENO))
        return fault_set(fault, SMC_ERR_INVALID, NULL, "nothing was changed; add --yes to %s them",
                         verb);
    fprintf(stderr, "%c%s them? [y/N] ", toupper((unsigned char)*verb), verb + 1);
    if (!fgets(line, sizeof line, stdin) || tolower((unsigned char)*line) != 'y')
        return fault_set(fault, SMC_ERR_INVALID, NULL, "nothing was changed");
    return SMC_OK;
}

static enum smc_err change_all(struct api *api, const char *verb, json_t *filter,
                               json_int_t *changed, struct fault *fault)
{
    char path[64];
    TEXT_FORMAT(path, "/admin/v1/queue/%s", verb);
    const struct api_request request = { .method = "POST", .path = path, .json = filter };
    enum smc_err err;
    do {
        json_t *answer = NULL;
        err = api_call(api, &request, &answer, fault);
        *changed += json_member_integer(answer, "changed");
        json_object_set(filter, "cursor", json_object_get(answer, "next"));
        json_decref(answer);
    } while (!err && json_is_string(json_object_get(filter, "cursor")));
    return err;
}

/* An empty value would count as no condition, as when a script's variable is not set. */
static enum smc_err check_values(json_t *filter, struct fault *fault)
{
    const char *name;
    json_t *value;
    json_object_foreach(filter, name, value)
    {
        if (json_is_null(value))
            return fault_set(fault, SMC_ERR_INVALID, name, "%s= needs a value", name);
    }
    return SMC_OK;
}

enum smc_err steer_queue(struct api *api, const char *verb, char **assignments, int count, bool yes,
                         json_t **answer, struct fault *fault)
{
    json_t *filter;
    long long matches = 0;
    json_int_t changed = 0;
    enum smc_err err = assignments_to_json(api, "POST", "/admin/v1/queue/{action}", assignments,
                                           count, &filter, fault);
    err = err ? err : check_values(filter, fault);
    err = err ? err : count_matches(api, verb, filter, &matches, fault);
    if (!err)
        fprintf(stderr, "%lld %s\n", matches,
                matches == 1 ? "message matches." : "messages match.");
    if (!err && matches > 0 && !yes && !json_object_get(filter, "id"))
        err = confirm(verb, fault);
    if (!err && matches > 0)
        err = change_all(api, verb, filter, &changed, fault);
    if (!err || changed > 0)
        *answer = json_pack("{sI}", "changed", changed);
    json_decref(filter);
    return err;
}
