/* script.h - the user of a YD/T telephone, who dials a service with the answers ready. */
#pragma once
#include "channels/link/prompt.h"
#include "gateway/http/fields.h"

struct script {
    uint32_t service_code;
    json_t *answers; /* one for each question, in order */
    size_t answered;
    json_t *dialogue;            /* every prompt so far, with its answer */
    const char *hung_up_because; /* or NULL */
};

/* Takes `service` and `answers`. A mistake stays in the fields. */
struct script *script_read(struct fields *fields);
/* NULL is allowed. */
void script_free(struct script *script);

/* False: the user hangs up. The reply borrows from the script. */
bool script_reply(struct script *script, const struct link_prompt *prompt, struct link_reply *out);
