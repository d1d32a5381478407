#include "channels/link/p2/frames.h"

#include "channels/link/plain.h"

enum parameter {
    MEDIUM = 0x10,
    FIRMWARE,
    PROVIDER,
    TEXT,
    DATE,
    CALLING_NUMBER,
    CALLING_TERMINAL = 0x17,
    CALLED_NUMBER,
    CALLED_TERMINAL = 0x1b,
    NOTIFICATION,
    RESPONSE = 0x1f,
    BINARY_DATA = 0x23,
    PARAMETER_END,
};

enum { NUMBER_MAX = 20 };

struct parameters {
    struct reader by_id[PARAMETER_END]; /* empty for one that is absent */
};

const char *p2_frame_name(const uint8_t *bytes, size_t len)
{
    static const char *const names[] = { "INFO-MO", "INFO-MT", "INFO-STA", "NACK",
                                         "ACK0",    "ACK1",    "ENQ",      "REL" };
    if (len == 0)
        return "EST";
    int type = bytes[0] & ~P2_MORE;
    return type < P2_INFO_MO || type > P2_REL ? "UNKNOWN" : names[type - P2_INFO_MO];
}

static void put(struct writer *out, enum parameter id, const void *value, size_t len)
{
    writer_u8(out, (uint8_t)id);
    writer_le16(out, (uint16_t)len);
    writer_bytes(out, value, len);
}

/* Terminals count from 1 and boxes from 0. */
static void put_terminal(struct writer *out, enum parameter id, int box)
{
    uint8_t terminal = (uint8_t)(box > 0 ? box + 1 : 1);
    put(out, id, &terminal, 1);
}

static int box_of(struct reader terminal)
{
    return terminal.left == 1 && terminal.next[0] > 1 && terminal.next[0] <= 10
               ? terminal.next[0] - 1
               : -1;
}

static struct frame frame_of(enum p2_type type, const struct writer *parameters)
{
    uint8_t bytes[FRAME_PAYLOAD_MAX];
    struct writer payload = WRITER_OVER(bytes, sizeof bytes);
    writer_le16(&payload, (uint16_t)parameters->len);
    writer_bytes(&payload, parameters->bytes, parameters->len);
    return frame_make((uint8_t)type, bytes, payload.len);
}

static void put_submit(struct writer *out, const struct link_message *message,
                       const struct writer *number)
{
    put_terminal(out, CALLING_TERMINAL, message->box);
    put(out, CALLED_NUMBER, number->bytes, number->len);
    put_terminal(out, CALLED_TERMINAL, message->parties[0].box);
    put(out, NOTIFICATION, (uint8_t[]){ message->head.status_report, 0, 0 }, 3);
}

static void put_deliver(struct writer *out, const struct link_message *message,
                        const struct writer *number)
{
    uint8_t bytes[16];
    struct writer date = WRITER_OVER(bytes, sizeof bytes);
    plain_write_time(message->head.scts, PLAIN_TIME_DIGITS, &date);
    put(out, DATE, date.bytes, date.len);
    put(out, CALLING_NUMBER, number->bytes, number->len);
    put_terminal(out, CALLING_TERMINAL, message->parties[0].box);
    if (message->box > 0)
        put_terminal(out, CALLED_TERMINAL, message->box);
}

enum smc_err p2_info_frame(enum link_role role, const struct link_message *message,
                           struct reader text, struct frame *out, struct fault *fault)
{
    if (message->party_count != 1)
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "to", "Protocol 2 carries one address");
    uint8_t digits[NUMBER_MAX], bytes[FRAME_PAYLOAD_MAX - 2];
    struct writer number = WRITER_OVER(digits, sizeof digits);
    enum smc_err err = SMC_OK;
    if (role == LINK_PHONE)
        err = plain_write_recipient(&message->parties[0].address, NUMBER_MAX, &number, fault);
    else
        plain_write_sender(&message->parties[0].address, NUMBER_MAX, &number);
    if (err != SMC_OK)
        return err;

    struct writer parameters = WRITER_OVER(bytes, sizeof bytes);
    put(&parameters, MEDIUM, (uint8_t[]){ 0 }, 1);
    put(&parameters, FIRMWARE, (uint8_t[6]){ 0 }, 6);
    put(&parameters, PROVIDER, (uint8_t[]){ 2, 0, 4 }, 3);
    put(&parameters, TEXT, text.next, text.left);
    if (role == LINK_PHONE)
        put_submit(&parameters, message, &number);
    else
        put_deliver(&parameters, message, &number);
    *out = frame_of(role == LINK_PHONE ? P2_INFO_MO : P2_INFO_MT, &parameters);
    return SMC_OK;
}

static bool take_le16_value(struct reader *from, struct reader *value)
{
    uint16_t len;
    return reader_le16(from, &len) && reader_take(from, len, value);
}

static bool read_parameters(struct reader payload, struct parameters *out)
{
    *out = (struct parameters){ 0 };
    struct reader list, value;
    if (!take_le16_value(&payload, &list) || reader_unpadded(payload).left)
        return false;
    for (uint8_t id; reader_unpadded(list).left && reader_u8(&list, &id);) {
        if (!take_le16_value(&list, &value))
            return false;
        if (id < PARAMETER_END)
            out->by_id[id] = value;
    }
    return true;
}

enum smc_err p2_read_info(enum p2_type type, struct reader payload, const char *charset,
                          struct link_message *out, struct fault *fault)
{
    struct parameters parameters;
    const struct reader *by_id = parameters.by_id;
    bool submit = type == P2_INFO_MO;
    *out =
        (struct link_message){ .head.type = submit ? TPDU_SUBMIT : TPDU_DELIVER, .party_count = 1 };
    if (!read_parameters(payload, &parameters))
        return fault_set(fault, SMC_ERR_INVALID, NULL, "the parameters' lengths do not add up");
    if (by_id[BINARY_DATA].left)
        return fault_set(fault, SMC_ERR_UNSUPPORTED, NULL, "binary data is not supported");
    if (submit && !by_id[CALLED_NUMBER].left)
        return fault_set(fault, SMC_ERR_INVALID, "to", "the message has no called number");

    out->box = box_of(by_id[submit ? CALLING_TERMINAL : CALLED_TERMINAL]);
    out->parties[0].box = box_of(by_id[submit ? CALLED_TERMINAL : CALLING_TERMINAL]);
    out->head.status_report = by_id[NOTIFICATION].left && by_id[NOTIFICATION].next[0];
    out->may_continue = by_id[TEXT].left == P2_TEXT_MAX;
    out->head.scts = plain_read_time(by_id[DATE], PLAIN_TIME_DIGITS);
    enum smc_err err = plain_read_address(by_id[submit ? CALLED_NUMBER : CALLING_NUMBER],
                                          &out->parties[0].address, fault);
    return err == SMC_OK ? plain_read_body(charset, by_id[TEXT], &out->body, fault) : err;
}

struct frame p2_response_frame(enum p2_type ack, uint8_t response)
{
    uint8_t bytes[4];
    struct writer parameters = WRITER_OVER(bytes, sizeof bytes);
    put(&parameters, RESPONSE, &response, 1);
    return frame_of(ack, &parameters);
}

bool p2_read_response(struct reader payload, uint8_t *response)
{
    struct parameters parameters;
    return read_parameters(payload, &parameters) &&
           reader_u8(&parameters.by_id[RESPONSE], response);
}
