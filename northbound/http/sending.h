/* sending.h - accepts one message for a call, in a commit that it shares with others. */
#pragma once
#include "gateway/service/accept/accept.h"
#include "northbound/http/call.h"

/* The answer for an accepted message. */
typedef json_t *sending_form(struct rest_call *call, const struct message *message);

/* Takes over the submission and the call. If reading the request has already given a fault, that
 * is the answer. A NULL form is our own. */
void sending_start(struct rest_call *call, const struct submission *submission,
                   const struct fault *misread, sending_form *form);
