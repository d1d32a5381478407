/* at_error.h - what a modem's refusal means, and whose fault it is (TS 27.005 3.2.5, TS 24.011
 * table 8.4, TS 27.007 9.2). Pure. */
#pragma once
#include "gateway/sms/cause.h"
#include "northbound/modem/at_line.h"

enum { AT_ERROR_TEXT_SIZE = 120 };

enum at_blame {
    AT_BLAME_MOMENT,  /* the same message may go later, or by another way */
    AT_BLAME_MESSAGE, /* or its recipient: it would fail by any way */
    AT_BLAME_MODEM,   /* or its SIM: no message can go until somebody mends it */
};

struct at_error {
    enum at_blame blame;
    enum cause cause;
    char text[AT_ERROR_TEXT_SIZE]; /* "+CMS ERROR: 331 (no network service)" */
};

struct at_error at_error_of(const struct at_line *line);
