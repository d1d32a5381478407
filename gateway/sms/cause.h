/* cause.h - how an attempt or a message ended, and the TP-ST that says so (STI 27 3.2.22). */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum cause {
    CAUSE_NONE,
    CAUSE_DELIVERED,
    CAUSE_HANDED_ON, /* a peer took it, and its receipt is awaited */
    CAUSE_POSTPONED, /* cut short through no fault of the recipient's; it costs no retry */
    CAUSE_INCOMPATIBLE,
    CAUSE_REFUSED,
    CAUSE_UNREACHABLE,
    CAUSE_NO_ROUTE,
    CAUSE_UNASSIGNED,
    CAUSE_NOT_SUBSCRIBED,
    CAUSE_MEMORY_FULL,
    CAUSE_BUSY,
    CAUSE_NO_ANSWER,
    CAUSE_NETWORK,
    CAUSE_SUSPENDED,
    CAUSE_NOT_SMS_PHONE,
    CAUSE_SHORT_NUMBER,
    CAUSE_EXPIRED,
    CAUSE_CANCELLED,
    CAUSE_DELETED, /* by the operator */
    CAUSE_ANONYMOUS,
    CAUSE_TRANSFER_ANONYMOUS,
    CAUSE_TRANSFER_SUSPENDED,
    CAUSE_ADVERTISING,
    CAUSE_BLOCKED,
    CAUSE_MALFORMED,
    CAUSE_REPLACED,
    CAUSE_NO_MAIL_RELAY,
    CAUSE_MAIL_REFUSED,
    CAUSE_HUNG_UP,
    CAUSE_DECLINED,
    CAUSE_FAX_ANSWERED,
    CAUSE_NOT_RENDERED,
    CAUSE_BARRED,
    CAUSE_OVER_LIMIT,
    CAUSE_TOO_LONG_TO_SPEAK,
    CAUSE_OPTED_OUT,
    CAUSE_NO_CREDIT,
    CAUSE_TRANSFER_REFUSED, /* by the permissions, limits or credit of the line's tenant */
    CAUSE_COUNT,
};

struct cause_info {
    const char *name; /* as stored, so never changed */
    uint8_t tp_st;
    bool temporary; /* worth another attempt */
    const char *reason;
};

const struct cause_info *cause_info(enum cause cause);
/* CAUSE_NONE for an unknown name. */
enum cause cause_named(const char *name);
