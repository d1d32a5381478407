/* verdict.h - what an attempt's outcome means for its message. A pure function. */
#pragma once
#include "gateway/model/attempt.h"

enum verdict_action {
    VERDICT_END,    /* for the attempt's cause */
    VERDICT_AWAIT,  /* the receipts of the peer that took it */
    VERDICT_RETRY,  /* after wait_ms, at the cost of one try */
    VERDICT_RESUME, /* it keeps its place, its tries and its time */
    VERDICT_SPEAK,  /* text is given up, and it is planned again as speech */
    VERDICT_REPLAN, /* at once and at no cost, since the line's record or its way has changed */
};

struct verdict {
    enum verdict_action action;
    int64_t wait_ms;
};

struct verdict verdict_on(const struct config *config, const struct message *message,
                          const struct attempt *attempt);
