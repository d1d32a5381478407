/* rule.h - what a dialect says about an HTTP provider's interface. docs/reference/providers.md
 * explains each rule. They are all text, so that an operator can write a dialect, or amend one of
 * ours. */
#pragma once

enum rule {
    /* Requests, which template.h fills in. */
    RULE_SEND,
    RULE_SEND_BODY,
    RULE_HEADERS,
    RULE_CALLBACK_QUERY,
    RULE_RECEIPT_POLL,
    RULE_TEXT_POLL,
    /* Where values are in what the provider says, for pick.h. */
    RULE_ANSWER_ID,
    RULE_ANSWER_CODE,
    RULE_ANSWER_ERROR,
    RULE_RECEIPT_ID,
    RULE_RECEIPT_STATUS,
    RULE_RECEIPT_ERROR,
    RULE_TEXT_LIST,
    RULE_TEXT_NEXT,
    RULE_TEXT_DIRECTION,
    RULE_TEXT_ID,
    RULE_TEXT_FROM,
    RULE_TEXT_TO,
    RULE_TEXT_BODY,
    RULE_PART_REFERENCE,
    RULE_PART_TOTAL,
    RULE_PART_INDEX,
    /* What those values mean, for meaning.h. */
    RULE_CODES,
    RULE_STATUSES,
    /* Words. */
    RULE_NUMBERS,
    RULE_SIGNATURE,
    RULE_CALLBACK_ANSWER,
    RULE_COUNT,
};
enum { RULE_FIRST_PICK = RULE_ANSWER_ID, RULE_MAX = 4000 };

enum signature_scheme {
    SIGNATURE_TWILIO,
    SIGNATURE_VONAGE,
    SIGNATURE_SEVEN,
    SIGNATURE_ANDROID,
    SIGNATURE_SCHEME_COUNT,
};

extern const char *const rule_names[RULE_COUNT];
extern const char *const signature_scheme_names[SIGNATURE_SCHEME_COUNT];
