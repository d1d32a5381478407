#include "channels/decode/call.h"

#include <math.h>

#include "channels/drivers/caller_id_message.h"
#include "channels/link/p1/frames.h"
#include "channels/link/p2/frames.h"
#include "channels/link/plain.h"
#include "gateway/base/memory.h"

enum { NOISE_LEN_MAX = 5 };

void meaning_set(json_t *out, const char *name, const char *text)
{
    if (text)
        json_object_set_new(out, name, json_string(text));
}

void meaning_set_int(json_t *out, const char *name, json_int_t value)
{
    json_object_set_new(out, name, json_integer(value));
}

void meaning_set_hex(json_t *out, const uint8_t *bytes, size_t len)
{
    struct writer hex = { 0 };
    writer_hex(&hex, bytes, len);
    meaning_set(out, "hex", writer_string(&hex));
    writer_free(&hex);
}

void meaning_set_message(json_t *out, const struct link_message *message)
{
    char address[ADDRESS_TEXT_SIZE + 1];
    struct writer text = { 0 };
    if (!message->subscription)
        meaning_set(out, "address", address_format(&message->parties[0].address, address));
    body_text(&message->body, &text);
    const char *utf8 = writer_string(&text);
    json_object_set_new(out, "text", json_stringn(utf8, text.len));
    writer_free(&text);
    if (message->box >= 0)
        meaning_set_int(out, "box", message->box);
    if (message->head.status_report)
        json_object_set_new(out, "receipt", json_true());
}

static enum call_protocol protocol_of_frame(const struct call *call, const struct burst *burst)
{
    uint8_t type = burst->bytes[0];
    if (type == YDT_DOWN || type == YDT_UP)
        return CALL_YDT;
    if (type >= P2_INFO_MO && type <= P2_REL)
        return CALL_P2;
    /* A first segment of INFO-MT has DATA's type, but promises more than its frame holds. */
    bool promises_more =
        (burst->bytes[2] | burst->bytes[3] << 8) > burst->bytes[1] && burst->bytes[4] == 0x10;
    if (type == (P2_INFO_MO | P2_MORE) ||
        (type == (P2_INFO_MT | P2_MORE) && call->protocol == CALL_P2 &&
         (promises_more || call->segments.len)))
        return CALL_P2;
    return type >= P1_DATA && type <= P1_NACK ? CALL_P1 : CALL_UNKNOWN;
}

/* Caller ID is announced by the same two tones as YD/T's CAS, and during a call it is also
 * answered with a letter key. Only the frame that follows tells them apart. */
static bool leads_to_other_than_ydt(const struct burst *burst)
{
    for (burst = burst->next; burst; burst = burst->next) {
        if (burst->kind != BURST_FSK || burst->len == 0)
            continue;
        if (burst->bytes[0] == YDT_DOWN || burst->bytes[0] == YDT_UP)
            return false;
        if (burst->verdict == MODEM_FRAME_OK || caller_id_is_type(burst->bytes[0]))
            return true;
    }
    return false;
}

static enum call_protocol protocol_of(const struct call *call, const struct burst *burst)
{
    if (burst->kind == BURST_DTMF && call->protocol == CALL_YDT)
        return CALL_YDT;
    if (burst->kind != BURST_FSK) {
        bool dialled = burst->kind == BURST_DTMF && burst->bytes[0] < 'A';
        return dialled || leads_to_other_than_ydt(burst) ? CALL_UNKNOWN : CALL_YDT;
    }
    if (burst->len)
        return protocol_of_frame(call, burst);
    const struct burst *next = burst->next;
    bool opens = next && next->kind == BURST_FSK && next->len &&
                 protocol_of_frame(&(struct call){ .protocol = CALL_P2 }, next) == CALL_P2;
    return opens ? CALL_P2 : CALL_UNKNOWN;
}

static void explain_caller_id(const struct burst *burst, json_t *out)
{
    struct caller_id_message message;
    struct address address;
    char text[ADDRESS_TEXT_SIZE + 1];
    if (!caller_id_message_read((struct reader){ burst->bytes, burst->len }, &message))
        return;
    meaning_set(out, "type", "CALLER-ID");
    if (message.number.left && plain_read_address(message.number, &address, NULL) == SMC_OK)
        meaning_set(out, "number", address_format(&address, text));
    else
        meaning_set(out, "meaning", message.withheld ? "number withheld" : "number not available");
}

static double start_s(const struct burst *burst, enum call_protocol protocol)
{
    struct modem_burst seizure = { .seizure_bits = protocol == CALL_P2    ? P2_SEIZURE_BITS
                                                   : protocol == CALL_YDT ? YDT_SEIZURE_BITS
                                                                          : 0 };
    size_t before = burst->kind == BURST_FSK ? modem_burst_samples(&seizure, 0) : 0;
    double start = burst->start_sample > before ? (double)(burst->start_sample - before) : 0;
    return round(start * 1000 / MODEM_RATE_HZ) / 1000;
}

static json_t *describe_burst(const struct burst *burst, enum call_protocol protocol)
{
    static const char *const problems[] = {
        [MODEM_FRAME_BAD_CHECKSUM] = "the checksum is wrong",
        [MODEM_FRAME_DOUBTFUL] = "the checksum holds, but the signal is too poor to trust",
        [MODEM_FRAME_CUT] = "the frame is cut short",
        [MODEM_FRAME_EMPTY] = NULL,
    };
    json_t *name = protocol == CALL_YDT ? json_string("ydt")
                   : protocol           ? json_integer(protocol)
                                        : json_null();
    json_t *out = memory_checked(
        json_pack("{sf so ss ss sb si si}", "time", start_s(burst, protocol), "protocol", name,
                  "type", "UNKNOWN", "hex", "", "ok", !problems[burst->verdict], "channel",
                  burst->channel + 1, "level_dbm0", (int)lroundf(burst->level_dbm0)));
    if (burst->kind == BURST_FSK) {
        meaning_set_int(out, "snr_db", lroundf(burst->snr_db));
        meaning_set_hex(out, burst->bytes, burst->len);
        if (burst->combined)
            meaning_set_int(out, "combined", burst->combined);
    } else if (burst->kind == BURST_DTMF) {
        meaning_set(out, "type", "DTMF");
        meaning_set(out, "keys", (const char *)burst->bytes);
    } else {
        meaning_set(out, "type", "ALERTING-TONE");
    }
    meaning_set(out, "problem", problems[burst->verdict]);
    return out;
}

json_t *call_explain(struct call *call, const struct burst *burst)
{
    enum call_protocol protocol = protocol_of(call, burst);
    bool sound = burst->verdict == MODEM_FRAME_OK;
    if (!sound && protocol == CALL_UNKNOWN) {
        if (burst->len == 0 || (burst->len <= NOISE_LEN_MAX && call->protocol == CALL_UNKNOWN))
            return NULL;
        protocol = call->protocol;
    }
    if (protocol != CALL_UNKNOWN && (sound || burst->len == 0))
        call->protocol = protocol;

    json_t *out = describe_burst(burst, protocol);
    if (protocol == CALL_P1)
        etsi_explain_p1(call, burst, out);
    else if (protocol == CALL_P2)
        etsi_explain_p2(call, burst, out);
    else if (protocol == CALL_YDT)
        ydt_explain(call, burst, out);
    else if (sound && burst->kind == BURST_FSK)
        explain_caller_id(burst, out);
    return out;
}

void call_free(struct call *call)
{
    writer_free(&call->segments);
}
