#include "gateway/admin/attempts.h"

#include "gateway/base/hex.h"
#include "gateway/base/json_member.h"
#include "gateway/base/json_value.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/describe.h"
#include "gateway/sms/remedy.h"

enum { HEAD_LEN = 2, CHECKSUM_LEN = 1 };

/* Protocol 1, unsegmented. Other protocols reuse these names and codes, but never as a pair. */
static const struct carrier {
    const char *type;
    uint8_t code;
    enum tpdu_context from_centre, from_phone;
} carriers[] = {
    { "DATA", 0x91, TPDU_DATA_FROM_CENTRE, TPDU_DATA_FROM_PHONE },
    { "ACK", 0x95, TPDU_ACK_FROM_CENTRE, TPDU_ACK_FROM_PHONE },
    { "NACK", 0x96, TPDU_NACK_FROM_CENTRE, TPDU_NACK_FROM_PHONE },
};

static void explain_bytes(json_t *frame, const uint8_t *bytes, size_t len)
{
    bool from_centre = text_equal(json_member_text(frame, "from"), "centre");
    for (const struct carrier *row = carriers; row < carriers + COUNT_OF(carriers); row++) {
        struct tpdu tpdu;
        if (row->code == bytes[0] && text_equal(row->type, json_member_text(frame, "type")) &&
            tpdu_decode(&tpdu, bytes + HEAD_LEN, len - HEAD_LEN - CHECKSUM_LEN,
                        from_centre ? row->from_centre : row->from_phone, NULL) == SMC_OK)
            json_object_set_new(frame, "tpdu", tpdu_describe(&tpdu));
    }
}

static void explain_frame(json_t *frame)
{
    struct writer bytes = { 0 };
    if (json_is_true(json_object_get(frame, "ok")) &&
        hex_decode(json_member_text(frame, "hex"), &bytes, NULL) == SMC_OK &&
        bytes.len > HEAD_LEN + CHECKSUM_LEN)
        explain_bytes(frame, bytes.bytes, bytes.len);
    writer_free(&bytes);
}

/* Takes the trace. */
static json_t *attempt_json(const struct past_attempt *attempt, bool for_operator)
{
    /* What these say can name the operator's hosts, devices and accounts. */
    bool is_private = text_equal(attempt->channel, channel_names[CHANNEL_MODEM]) ||
                      text_equal(attempt->channel, channel_names[CHANNEL_PROVIDER]);
    json_t *frames = json_object_get(attempt->trace, "frames");
    for (size_t i = 0; i < json_array_size(frames); i++)
        explain_frame(json_array_get(frames, i));
    return json_pack(
        "{si so so ss so ss so sb sb so? ss*}", "number", attempt->number, "started_at",
        json_time(attempt->started_ms), "ended_at", json_time(attempt->ended_ms), "channel",
        attempt->channel, "port", json_optional_text(attempt->port), "outcome", attempt->cause,
        "detail", json_optional_text(is_private && !for_operator ? "" : attempt->detail),
        "transliterated", attempt->transliterated, "confirmed", attempt->confirmed, "trace",
        attempt->trace, "remedy", remedy_for_cause(cause_named(attempt->cause)));
}

json_t *attempts_json(struct store *store, const char *message_id, bool for_operator)
{
    json_t *list = json_array();
    struct sql_rows rows = store_list_attempts(store, message_id);
    for (struct past_attempt attempt; store_next_attempt(&rows, &attempt);)
        json_array_append_new(list, attempt_json(&attempt, for_operator));
    return list;
}
