/* pdu_build.h - the half of `smcgw pdu` that writes SMS-SUBMITs for a GSM modem. */
#pragma once
#include "gateway/sms/body.h"

struct pdu_order {
    const char *to;
    const char *text;
    const char *centre;  /* NULL: the modem's own */
    int64_t valid_for_s; /* 0: the centre's default */
    struct body_options options;
    bool status_report;
    bool flash;
    bool json;
};

/* Appends what is to be printed. */
enum smc_err pdu_build(const struct pdu_order *order, struct writer *out, struct fault *fault);
