#include "gateway/provider/rule.h"

const char *const rule_names[RULE_COUNT] = {
    [RULE_SEND] = "send",
    [RULE_SEND_BODY] = "send_body",
    [RULE_HEADERS] = "headers",
    [RULE_CALLBACK_QUERY] = "callback_query",
    [RULE_RECEIPT_POLL] = "receipt_poll",
    [RULE_TEXT_POLL] = "text_poll",
    [RULE_ANSWER_ID] = "answer_id",
    [RULE_ANSWER_CODE] = "answer_code",
    [RULE_ANSWER_ERROR] = "answer_error",
    [RULE_RECEIPT_ID] = "receipt_id",
    [RULE_RECEIPT_STATUS] = "receipt_status",
    [RULE_RECEIPT_ERROR] = "receipt_error",
    [RULE_TEXT_LIST] = "text_list",
    [RULE_TEXT_NEXT] = "text_next",
    [RULE_TEXT_DIRECTION] = "text_direction",
    [RULE_TEXT_ID] = "text_id",
    [RULE_TEXT_FROM] = "text_from",
    [RULE_TEXT_TO] = "text_to",
    [RULE_TEXT_BODY] = "text_body",
    [RULE_PART_REFERENCE] = "part_reference",
    [RULE_PART_TOTAL] = "part_total",
    [RULE_PART_INDEX] = "part_index",
    [RULE_CODES] = "codes",
    [RULE_STATUSES] = "statuses",
    [RULE_NUMBERS] = "numbers",
    [RULE_SIGNATURE] = "signature",
    [RULE_CALLBACK_ANSWER] = "callback_answer",
};

const char *const signature_scheme_names[] = { "twilio", "vonage", "seven", "android" };
