#include "gateway/cli/remote/replace.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/cli/remote/show.h"

/* Such as the prices of a new tenant. */
static bool is_an_empty_list(const json_t *record)
{
    const json_t *only = json_object_iter_value(json_object_iter((json_t *)record));
    return json_object_size(record) == 1 && json_is_array(only) && json_array_size(only) == 0;
}

static void tell_differences(const json_t *old, const json_t *new)
{
    const char *name;
    json_t *was;
    if (is_an_empty_list(old))
        return;
    fputs(json_equal(old, new) ? "It existed already.\n" : "This replaced one that existed:\n",
          stderr);
    json_object_foreach((json_t *)old, name, was)
    {
        if (json_equal(was, json_object_get(new, name)))
            continue;
        fprintf(stderr, "  %s was ", name);
        show_value_on(stderr, was);
        fputs(", and is now ", stderr);
        show_value_on(stderr, json_object_get(new, name));
        fputc('\n', stderr);
    }
}

enum smc_err replace_record(struct api *api, const struct api_request *put, json_t **answer,
                            struct fault *fault)
{
    json_t *old = NULL;
    struct api_request request = { .method = "GET", .path = put->path };
    enum smc_err reading = api_call(api, &request, &old, fault);
    if (reading == SMC_ERR_UNAVAILABLE)
        return reading;

    /* A key that may change but not read, or a centre that gives no tags, gets a plain PUT. */
    const char *etag = old ? api_etag(api) : NULL;
    char *if_match = etag ? memory_format("If-Match: %s", etag) : NULL;
    request = *put;
    request.condition = reading == SMC_ERR_NOT_FOUND ? "If-None-Match: *" : if_match;
    enum smc_err err = api_call(api, &request, answer, fault);
    if (!err && old)
        tell_differences(old, *answer);
    free(if_match);
    json_decref(old);
    return err;
}
