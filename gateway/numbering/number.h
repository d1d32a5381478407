/* number.h - a telephone number in the one form that we store.
 *
 * That form is E.164 with its + ("+33199000001"), a short code or an extension as it is dialled
 * ("3600", "**620"), or, for a sender only, a name of up to 11 GSM characters. */
#pragma once

enum {
    NUMBER_DIGITS_MAX = 20,
    NUMBER_SIZE = 40, /* the digits, or a name as UTF-8, and a NUL */
    BOX_NONE = -1,
};

enum number_kind {
    NUMBER_FIXED,
    NUMBER_MOBILE,
    NUMBER_PREMIUM,
    NUMBER_FOREIGN,
    NUMBER_SHORT,
    NUMBER_NAME,
};

struct number {
    char text[NUMBER_SIZE];
    int box; /* the extra digit after a fixed number, or BOX_NONE */
};
