/* twiml.h - the <Message> verbs of a TwiML document. Pure. */
#pragma once
#include <jansson.h>

#include "gateway/base/fault.h"
#include "gateway/base/reader.h"

/* Appends to the array an object for each, with the parameters of Twilio's API that it gives: Body,
 * and any of To, From and StatusCallback. Any other verb, or <Media>, is a fault. */
enum smc_err twiml_read(struct reader document, json_t *messages, struct fault *fault);
