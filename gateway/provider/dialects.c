#include "gateway/provider/dialects.h"

#include "gateway/base/memory.h"

#define BASIC "Authorization: Basic {basic}"
#define TWILIO_MESSAGES "{url}/2010-04-01/Accounts/{user}/Messages"

/* NOLINTBEGIN(bugprone-suspicious-missing-comma): long rules span lines. */
/* clang-format off */
const struct provider_dialect provider_dialects[] = {
    /* Part by part, since Kannel silently drops whatever is past its user's max-messages. */
    { "kannel", NULL, {
        [RULE_SEND] = "GET {url}?username={user}&password={password}&from={from}&to={to}"
                      "&text={text}&charset=UTF-8&coding={coding}&udh={udh}"
                      "&validity={valid_minutes}&dlr-mask={dlr_mask}&dlr-url={callback}",
        [RULE_ANSWER_CODE] = "~^(Not routable|Sender missing|[03]:)",
        [RULE_ANSWER_ERROR] = "~^([A-Z][^<]*)$",
        [RULE_CODES] = "0:=accepted, 3:=accepted, http202=accepted, Not routable=unroutable,"
                       " Sender missing=retry, http400=rejected",
        [RULE_CALLBACK_QUERY] = "?id={id}&status=%d",
        [RULE_RECEIPT_ID] = "id",
        [RULE_RECEIPT_STATUS] = "status",
        [RULE_STATUSES] = "1=delivered, 2=failed, 16=rejected",
        [RULE_TEXT_ID] = "id",
        [RULE_TEXT_FROM] = "from",
        [RULE_TEXT_TO] = "to",
        [RULE_TEXT_BODY] = "text",
    } },
    { "twilio", "https://api.twilio.com", {
        [RULE_SEND] = "POST " TWILIO_MESSAGES ".json",
        [RULE_SEND_BODY] = "To={to}&From={from}&Body={text}&StatusCallback={callback}",
        [RULE_HEADERS] = BASIC,
        [RULE_ANSWER_ID] = "sid",
        [RULE_ANSWER_CODE] = "code",
        [RULE_ANSWER_ERROR] = "message",
        [RULE_CODES] = "21211=unassigned, 21614=unassigned, 21612=unroutable, 21602=rejected,"
                       " 21610=rejected, 21617=rejected, http404=down",
        [RULE_RECEIPT_POLL] = "GET " TWILIO_MESSAGES "/{id}.json",
        [RULE_RECEIPT_ID] = "MessageSid",
        [RULE_RECEIPT_STATUS] = "MessageStatus status",
        [RULE_RECEIPT_ERROR] = "ErrorCode error_code",
        [RULE_STATUSES] = "delivered=delivered, undelivered=failed, failed=failed,"
                          " canceled=failed, 30005=unassigned, 30004=rejected, 30006=rejected",
        [RULE_TEXT_POLL] = "GET " TWILIO_MESSAGES ".json?To={number}&DateSent%3E={since}"
                           "&PageSize={limit}",
        [RULE_TEXT_LIST] = "messages",
        [RULE_TEXT_NEXT] = "next_page_uri",
        [RULE_TEXT_DIRECTION] = "direction",
        [RULE_TEXT_ID] = "MessageSid sid",
        [RULE_TEXT_FROM] = "From from",
        [RULE_TEXT_TO] = "To to",
        [RULE_TEXT_BODY] = "Body body",
        [RULE_SIGNATURE] = "twilio",
        [RULE_CALLBACK_ANSWER] = "<Response/>",
    } },
    { "vonage", "https://rest.nexmo.com", {
        [RULE_SEND] = "POST {url}/sms/json",
        [RULE_SEND_BODY] = "{\"to\": \"{to_digits}\", \"from\": \"{from_digits}\","
                           " \"text\": \"{text}\", \"type\": \"{type}\","
                           " \"callback\": \"{callback}\"}",
        [RULE_HEADERS] = BASIC,
        [RULE_ANSWER_ID] = "messages.*.message-id",
        [RULE_ANSWER_CODE] = "messages.*.status",
        [RULE_ANSWER_ERROR] = "messages.*.error-text",
        [RULE_CODES] = "0=accepted, 1=throttled, 10=throttled, 4=down, 8=down, 9=down, 11=down,"
                       " 14=down, 32=down, 3=rejected, 6=rejected, 7=rejected, 12=rejected,"
                       " 33=unassigned",
        [RULE_RECEIPT_ID] = "messageId",
        [RULE_RECEIPT_STATUS] = "status",
        [RULE_RECEIPT_ERROR] = "err-code",
        [RULE_STATUSES] = "delivered=delivered, failed=failed, rejected=rejected, expired=expired",
        [RULE_TEXT_ID] = "messageId",
        [RULE_TEXT_FROM] = "msisdn",
        [RULE_TEXT_TO] = "to",
        [RULE_TEXT_BODY] = "text data",
        [RULE_PART_REFERENCE] = "concat-ref",
        [RULE_PART_TOTAL] = "concat-total",
        [RULE_PART_INDEX] = "concat-part",
        [RULE_NUMBERS] = "international",
        [RULE_SIGNATURE] = "vonage",
    } },
    /* It answers some refusals with nothing but their code. */
    { "seven", "https://gateway.seven.io/api", {
        [RULE_SEND] = "POST {url}/sms",
        [RULE_SEND_BODY] = "{\"to\": \"{to}\", \"from\": \"{from}\", \"text\": \"{text}\"}",
        [RULE_HEADERS] = "X-Api-Key: {password}\nAccept: application/json",
        [RULE_ANSWER_ID] = "messages.*.id",
        [RULE_ANSWER_CODE] = "messages.*.error success .",
        [RULE_ANSWER_ERROR] = "messages.*.error_text",
        [RULE_CODES] = "100=accepted, 202=unassigned, 305=rejected, 401=rejected, 300=down,"
                       " 500=down, 900=down, 902=down, 903=down",
        [RULE_RECEIPT_POLL] = "GET {url}/status?msg_id={id}",
        [RULE_RECEIPT_ID] = "data.msg_id",
        [RULE_RECEIPT_STATUS] = "data.status *.status status",
        [RULE_STATUSES] = "DELIVERED=delivered, NOTDELIVERED=failed, FAILED=failed,"
                          " REJECTED=rejected, EXPIRED=expired",
        [RULE_TEXT_POLL] = "GET {url}/journal/inbound?date_from={since_date}&limit={limit}"
                           "&offset={offset}",
        [RULE_TEXT_LIST] = ".",
        [RULE_TEXT_ID] = "data.id id",
        [RULE_TEXT_FROM] = "data.sender from",
        [RULE_TEXT_TO] = "data.system to",
        [RULE_TEXT_BODY] = "data.text text",
        [RULE_NUMBERS] = "international",
        [RULE_SIGNATURE] = "seven",
    } },
    /* It takes our id, so a repeat after a time-out gets 409 and is not sent twice. */
    { "android", "https://api.sms-gate.app/3rdparty/v1", {
        [RULE_SEND] = "POST {url}/message",
        [RULE_SEND_BODY] = "{\"id\": \"{id}\", \"message\": \"{text}\","
                           " \"phoneNumbers\": [\"{to}\"], \"ttl\": \"{valid_seconds}\","
                           " \"withDeliveryReport\": true}",
        [RULE_HEADERS] = BASIC,
        [RULE_ANSWER_ID] = "id",
        [RULE_ANSWER_ERROR] = "message",
        [RULE_CODES] = "http409=accepted, http400=rejected",
        [RULE_RECEIPT_POLL] = "GET {url}/message/{id}",
        [RULE_RECEIPT_ID] = "payload.messageId",
        [RULE_RECEIPT_STATUS] = "event state",
        [RULE_RECEIPT_ERROR] = "payload.reason payload.error recipients.*.error",
        [RULE_STATUSES] = "sms:delivered=delivered, sms:failed=failed, Delivered=delivered,"
                          " Failed=failed",
        [RULE_TEXT_POLL] = "GET {url}/inbox?type=SMS&from={since}&limit={limit}&offset={offset}",
        [RULE_TEXT_LIST] = ".",
        [RULE_TEXT_ID] = "payload.messageId id",
        [RULE_TEXT_FROM] = "payload.sender payload.phoneNumber sender",
        [RULE_TEXT_BODY] = "payload.message contentPreview",
        [RULE_SIGNATURE] = "android",
    } },
    { "template", NULL, {
        [RULE_SEND] = "POST {url}",
        [RULE_SEND_BODY] = "{\"to\": \"{to}\", \"from\": \"{from}\", \"text\": \"{text}\"}",
        [RULE_CODES] = "http400=rejected, http422=rejected",
        [RULE_RECEIPT_ID] = "id",
        [RULE_RECEIPT_STATUS] = "status",
        [RULE_TEXT_LIST] = ".",
        [RULE_TEXT_ID] = "id",
        [RULE_TEXT_FROM] = "from",
        [RULE_TEXT_TO] = "to",
        [RULE_TEXT_BODY] = "text",
    } },
};
/* clang-format on */
/* NOLINTEND(bugprone-suspicious-missing-comma) */
_Static_assert(COUNT_OF(provider_dialects) == PROVIDER_DIALECT_COUNT, "count the new dialect");
