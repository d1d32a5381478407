/* script.h - the user of a YD/T telephone, who dials a service with the answers ready, or
 * gives them as the questions come. */
#pragma once
#include "channels/link/prompt.h"
#include "gateway/http/fields.h"

struct script {
    uint32_t service_code;
    json_t *answers; /* one for each question, in order */
    size_t answered;
    bool live; /* with no answer left, the call waits for one */
    enum link_prompt_kind asked;
    json_t *dialogue;            /* every prompt so far, with its answer */
    const char *hung_up_because; /* or NULL */
};

/* Takes `service`, `answers` and `live`. A mistake stays in the fields. */
struct script *script_read(struct fields *fields);
/* NULL is allowed. */
void script_free(struct script *script);

void script_show(struct script *script, const struct link_prompt *prompt);
/* Whether the prompt last shown awaits script_add. */
bool script_waits(const struct script *script);
/* Borrows the answer. With NULL the user hangs up. */
void script_add(struct script *script, json_t *answer);
/* To the prompt last shown. False: the user hangs up. The reply borrows from the script. */
bool script_reply(struct script *script, struct link_reply *out);
