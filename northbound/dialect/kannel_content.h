/* kannel_content.h - the user data that Kannel's parameters describe. Pure. */
#pragma once
#include <jansson.h>

#include "gateway/sms/body.h"

/* The field of a fault whose detail is Kannel's own sentence. */
#define KANNEL_WORDING "sendsms"

enum { KANNEL_UNSET = -1 };

struct kannel_coding { /* each may be KANNEL_UNSET */
    int64_t coding, mclass, mwi, alt_dcs, compress;
};

/* Reads the parameters text, charset and udh. */
enum smc_err kannel_read_content(const json_t *parameters, struct kannel_coding coding,
                                 struct body *out, struct fault *fault);
