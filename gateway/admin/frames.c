#include "gateway/admin/frames.h"

#include "gateway/base/hex.h"
#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/describe.h"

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

json_t *frames_explain_attempts(json_t *attempts)
{
    for (size_t i = 0; i < json_array_size(attempts); i++) {
        json_t *trace = json_object_get(json_array_get(attempts, i), "trace");
        json_t *frames = json_object_get(trace, "frames");
        for (size_t k = 0; k < json_array_size(frames); k++)
            explain_frame(json_array_get(frames, k));
    }
    return attempts;
}
