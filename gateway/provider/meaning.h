/* meaning.h - what a provider's codes and statuses mean. A list is "CODE=meaning, CODE=meaning". */
#pragma once
#include <stdbool.h>

#include "gateway/base/fault.h"
#include "gateway/sms/cause.h"

enum meaning {
    MEANING_NONE,
    MEANING_ACCEPTED,
    MEANING_RETRY,     /* this message may go later, or by another way */
    MEANING_THROTTLED, /* we are too quick */
    MEANING_DOWN,      /* no message can go until the account or the connection is mended */
    /* These end the message. */
    MEANING_DELIVERED,
    MEANING_FAILED,
    MEANING_EXPIRED,
    MEANING_REJECTED,
    MEANING_UNASSIGNED,
    MEANING_UNROUTABLE,
    MEANING_COUNT,
};

enum meaning meaning_of(const char *list, const char *code);
/* CAUSE_NONE for one that does not end the message. */
enum cause meaning_cause(enum meaning meaning);
/* A list is either for answers to sending or for receipts. */
enum smc_err meaning_check(const char *list, bool of_receipts, struct fault *fault);
