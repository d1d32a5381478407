/* etsi.c - the meaning of Protocol 1 and Protocol 2 frames. */
#include "channels/decode/call.h"
#include "channels/link/p1/frames.h"
#include "channels/link/p2/frames.h"
#include "gateway/base/memory.h"
#include "gateway/sms/describe.h"

#define P2_CHARSET "ISO-8859-1"

static bool is_submit(enum call_protocol protocol, const struct burst *data)
{
    return protocol == CALL_P1 && data->bytes[0] == P1_DATA
               ? (data->bytes[2] & 3) == 1
               : (data->bytes[0] & ~P2_MORE) == P2_INFO_MO;
}

/* Only a message shows which end called, so the frames before it look ahead. */
static void find_caller(struct call *call, const struct burst *burst)
{
    call->caller = call->answerer = NULL;
    for (; burst; burst = burst->next) {
        int type = burst->bytes[0] & ~P2_MORE; /* DATA is INFO-MT with that bit */
        if (burst->kind == BURST_FSK && burst->verdict == MODEM_FRAME_OK &&
            (type == P2_INFO_MO || type == P2_INFO_MT)) {
            bool submit = is_submit(call->protocol, burst);
            call->caller = submit ? "phone" : "centre";
            call->answerer = submit ? "centre" : "phone";
            return;
        }
    }
}

static void set_side(const struct call *call, bool from_caller, json_t *out)
{
    const char *side = from_caller ? call->caller : call->answerer;
    meaning_set(out, "from", side ? side : from_caller ? "caller" : "answerer");
}

static void explain_tpdu(const struct tpdu *tpdu, json_t *out)
{
    json_t *described = tpdu_describe(tpdu);
    json_object_set(out, "address", json_object_get(described, "address"));
    json_object_set(out, "text", json_object_get(described, "text"));
    json_object_set_new(out, "tpdu", described);
    if (tpdu->type == TPDU_SUBMIT && tpdu->status_report)
        json_object_set_new(out, "receipt", json_true());
}

static void explain_data(const struct burst *burst, json_t *out)
{
    struct link_message message;
    struct fault fault;
    struct reader payload = frame_payload(burst->bytes, burst->len);
    enum link_role reader = is_submit(CALL_P1, burst) ? LINK_CENTRE : LINK_PHONE;
    if (p1_read_data(reader, payload, &message, &fault) == SMC_OK)
        explain_tpdu(&message.head, out);
    else
        meaning_set(out, "problem", fault.detail);
}

static void explain_refusal(const struct burst *burst, json_t *out)
{
    struct writer text = { 0 };
    uint8_t fcs = p1_read_refusal(frame_payload(burst->bytes, burst->len), &text);
    meaning_set_int(out, "code", fcs);
    meaning_set(out, "meaning", tpdu_fcs_meaning(fcs));
    meaning_set(out, "notice", text.len ? writer_string(&text) : NULL);
    writer_free(&text);
}

static void explain_error(const struct burst *burst, json_t *out)
{
    static const char *const causes[] = { [P1_CAUSE_CHECKSUM] = "wrong checksum",
                                          [P1_CAUSE_LENGTH] = "wrong length",
                                          [P1_CAUSE_TYPE] = "unknown type",
                                          [P1_CAUSE_EXTENSION] = "segments not supported" };
    struct reader payload = frame_payload(burst->bytes, burst->len);
    uint8_t cause;
    if (!reader_u8(&payload, &cause))
        return;
    meaning_set_int(out, "code", cause);
    meaning_set(out, "meaning", cause < COUNT_OF(causes) ? causes[cause] : NULL);
}

void etsi_explain_p1(struct call *call, const struct burst *burst, json_t *out)
{
    uint8_t type = burst->bytes[0];
    meaning_set(out, "type", p1_frame_name(burst->bytes, burst->len));
    if (burst->verdict != MODEM_FRAME_OK)
        return;
    if (type == P1_EST || type == P1_DATA)
        find_caller(call, burst);
    if (type != P1_ERROR)
        set_side(call, type == P1_DATA || type == P1_REL, out);
    if (type == P1_DATA)
        explain_data(burst, out);
    else if (type == P1_NACK)
        explain_refusal(burst, out);
    else if (type == P1_ERROR)
        explain_error(burst, out);
}

static void explain_info(struct call *call, const struct burst *burst, json_t *out)
{
    struct reader payload = frame_payload(burst->bytes, burst->len);
    if (call->segments.len <= P2_MESSAGE_MAX)
        writer_bytes(&call->segments, payload.next, payload.left);
    if (burst->bytes[0] & P2_MORE) {
        meaning_set(out, "meaning", "more segments follow");
        return;
    }
    struct link_message message;
    struct fault fault;
    payload = (struct reader){ call->segments.bytes, call->segments.len };
    if (p2_read_info(burst->bytes[0], payload, P2_CHARSET, &message, &fault) == SMC_OK)
        meaning_set_message(out, &message);
    else
        meaning_set(out, "problem", fault.detail);
    body_free(&message.body);
    writer_free(&call->segments);
}

void etsi_explain_p2(struct call *call, const struct burst *burst, json_t *out)
{
    int type = burst->bytes[0] & ~P2_MORE;
    bool info = type == P2_INFO_MO || type == P2_INFO_MT, ack = type == P2_ACK0 || type == P2_ACK1;
    meaning_set(out, "type", p2_frame_name(burst->bytes, burst->len));
    if (burst->len && burst->verdict != MODEM_FRAME_OK)
        return;
    if (info || !burst->len)
        find_caller(call, burst);
    set_side(call, burst->len && !ack && type != P2_NACK, out);
    uint8_t response;
    if (info) {
        explain_info(call, burst, out);
    } else if (ack && p2_read_response(frame_payload(burst->bytes, burst->len), &response)) {
        meaning_set_int(out, "code", response);
        meaning_set(out, "meaning", response ? "refused" : "accepted");
    }
}
