/* signature.h - how providers sign their callbacks. Pure. */
#pragma once
#include <jansson.h>

#include "gateway/base/reader.h"
#include "gateway/provider/rule.h"

struct signed_request {
    const char *method, *url; /* as the provider knows it */
    json_t *fields;           /* of its body, or else its query */
    struct reader body;
    /* Headers; "" when absent. */
    const char *twilio_signature, *signature, *timestamp, *nonce;
};

/* Its age is not checked: a repeated receipt or text changes nothing. */
bool signature_holds(enum signature_scheme scheme, const char *secret,
                     const struct signed_request *request);
