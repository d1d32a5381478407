/* pdu_explain.h - the half of `smcgw pdu` that reads. */
#pragma once
#include "gateway/sms/tpdu.h"

struct pdu_question {
    const char *hex;
    const char *kind; /* the value of --as; NULL to guess */
    bool has_centre;
    bool json;
};

bool pdu_kind_exists(const char *kind);
/* Appends what is to be printed. */
enum smc_err pdu_explain(const struct pdu_question *question, struct writer *out,
                         struct fault *fault);
