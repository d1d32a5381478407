#include "channels/link/ydt/packet.h"

#include "channels/link/plain.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { LEADER_BITS = 40, TAIL_BITS = 10, KEY_MS = 60, CODED_PREFIX = 'B' };

static const char nibble_keys[] = "D1234567890*#ABC"; /* table 2 */

static const struct {
    const char *keys;
    uint8_t code;
} plain_results[] = {
    /* table 14 */
    { "AA", YDT_SUCCESS },
    { "A0", YDT_MEMORY_NOTEXIST },
    { "A1", YDT_MEMORY_OVERFLOW },
    { "A4", YDT_OTHER_ERROR },
};

struct ydt_packet ydt_command(enum ydt_type type, const uint8_t *parameters, size_t len)
{
    struct ydt_packet command = { .bytes = { (uint8_t)type, (uint8_t)len }, .len = 2 + len };
    if (len)
        memcpy(command.bytes + 2, parameters, len);
    return command;
}

bool ydt_parameters(const struct ydt_packet *command, struct reader *out)
{
    struct reader rest = ydt_reader(command);
    uint8_t type;
    return reader_u8(&rest, &type) && reader_lv(&rest, out) && !reader_unpadded(rest).left;
}

enum ydt_expects ydt_expects(const struct ydt_packet *command)
{
    switch (command->bytes[0]) {
    case YDT_QUERY:
    case YDT_MO:
        return YDT_EXPECTS_UPLOAD;
    case YDT_MOD:
        return YDT_EXPECTS_USER;
    case YDT_OUTPUT:
        return command->bytes[3] == LINK_NOTICE_PASSING ? YDT_EXPECTS_NOTHING : YDT_EXPECTS_USER;
    case YDT_STATE:
        return YDT_EXPECTS_NOTHING;
    default:
        return YDT_EXPECTS_RESULT;
    }
}

const char *ydt_code_text(uint8_t code)
{
    switch (code) {
    case YDT_SUCCESS:
        return "success";
    case YDT_UNKNOWN_CMD:
        return "the telephone does not support this command";
    case YDT_UNKNOWN_ENCRYPTION:
        return "the telephone does not support this encryption";
    case YDT_UNKNOWN_ENQUIRETYPE:
        return "the telephone does not support this kind of question";
    case YDT_UNKNOWN_SUBCMD:
        return "the telephone does not support this subcommand";
    case YDT_UNKNOWN_STATUS:
        return "the telephone does not support this status code";
    case YDT_OTHER_ERROR:
        return "the telephone reported an unspecified error";
    case YDT_MEMORY_NOTEXIST:
        return "the telephone has no such store";
    case YDT_MEMORY_OVERFLOW:
        return "the telephone's store is full";
    default:
        return "the telephone gave a reserved return code";
    }
}

struct frame ydt_frame(uint8_t type, uint8_t sequence, const struct ydt_packet *packet)
{
    uint8_t payload[FRAME_PAYLOAD_MAX] = { sequence };
    memcpy(payload + 1, packet->bytes, packet->len);
    return frame_make(type, payload, 1 + packet->len);
}

bool ydt_read_frame(const uint8_t *bytes, size_t len, uint8_t *sequence, struct ydt_packet *out)
{
    struct reader payload = frame_payload(bytes, len);
    if (!reader_u8(&payload, sequence))
        return false;
    *out = (struct ydt_packet){ .len = payload.left };
    return reader_bytes(&payload, out->bytes, out->len);
}

const char *ydt_frame_name(const uint8_t *bytes, size_t len)
{
    static const char *const names[] = { "SMS_QUERY",  "SMS_MT",  "SMS_MO",  "SMS_MOD",
                                         "SMS_OUTPUT", "UNKNOWN", "UNKNOWN", "SMS_STATE" };
    if (len && bytes[0] == YDT_UP)
        return "RESPONSE";
    if (len < 4 || bytes[0] != YDT_DOWN || bytes[3] < YDT_QUERY || bytes[3] > YDT_STATE)
        return "UNKNOWN";
    return names[bytes[3] - YDT_QUERY];
}

static void write_coded(struct writer *keys, uint8_t byte)
{
    writer_u8(keys, (uint8_t)nibble_keys[byte >> 4]);
    writer_u8(keys, (uint8_t)nibble_keys[byte & 0xf]);
}

void ydt_response_keys(const struct ydt_packet *command, const struct ydt_packet *response,
                       struct writer *keys)
{
    if (response->len == 0 || ydt_expects(command) == YDT_EXPECTS_NOTHING)
        return;
    if (response->bytes[0] != YDT_SUCCESS || command->bytes[0] == YDT_MT) {
        size_t row = 0; /* the last row stands for every other code */
        while (row + 1 < COUNT_OF(plain_results) && plain_results[row].code != response->bytes[0])
            row++;
        writer_text(keys, plain_results[row].keys);
        return;
    }
    writer_u8(keys, CODED_PREFIX);
    if (command->bytes[0] == YDT_MO)
        write_coded(keys, (uint8_t)(response->len - 1));
    for (size_t i = 1; i < response->len; i++)
        write_coded(keys, response->bytes[i]);
}

bool ydt_decode_keys(const char *keys, struct writer *out)
{
    if (*keys++ != CODED_PREFIX)
        return false;
    for (; keys[0] && keys[1]; keys += 2) {
        const char *high = strchr(nibble_keys, keys[0]), *low = strchr(nibble_keys, keys[1]);
        if (!high || !low)
            return false;
        writer_u8(out, (uint8_t)((high - nibble_keys) << 4 | (low - nibble_keys)));
    }
    return !keys[0] && !out->overflowed;
}

/* DTMF has no checksum, so the length is all that shows a lost key. 0: no coded response fits. */
static size_t coded_len(const struct ydt_packet *command, uint8_t first_byte)
{
    uint8_t kind = command->bytes[2];
    switch (command->bytes[0]) {
    case YDT_QUERY:
        return 4;
    case YDT_MO:
        return 1u + first_byte;
    case YDT_MOD:
        return kind == LINK_PROMPT_CHOICES || kind == LINK_PROMPT_INPUT ? 1u + first_byte : 1;
    case YDT_OUTPUT:
        return 1;
    default:
        return 0;
    }
}

bool ydt_response_from_keys(const struct ydt_packet *command, const char *keys,
                            struct ydt_packet *out)
{
    for (size_t row = 0; row < COUNT_OF(plain_results); row++) {
        if (!text_equal(keys, plain_results[row].keys))
            continue;
        *out = (struct ydt_packet){ .bytes = { plain_results[row].code }, .len = 1 };
        return true;
    }
    uint8_t bytes[YDT_PACKET_MAX - 1];
    struct writer coded = WRITER_OVER(bytes, sizeof bytes);
    if (!ydt_decode_keys(keys, &coded) || !coded.len || coded.len != coded_len(command, bytes[0]))
        return false;
    size_t skipped = command->bytes[0] == YDT_MO;
    *out = (struct ydt_packet){ .bytes = { YDT_SUCCESS }, .len = 1 + coded.len - skipped };
    memcpy(out->bytes + 1, bytes + skipped, coded.len - skipped);
    return true;
}

struct duplex_setup ydt_line(const struct link_setup *setup, const struct duplex_ops *ops,
                             void *arg)
{
    const struct config_ydt *settings = &setup->config->ydt;
    bool centre = setup->role == LINK_CENTRE;
    return (struct duplex_setup){
        .link = setup,
        .ops = ops,
        .arg = arg,
        .burst = { MODEM_BELL202, (float)settings->level_dbm0, YDT_SEIZURE_BITS, LEADER_BITS,
                   TAIL_BITS },
        .tones = { settings->tone_level_dbm0, KEY_MS, KEY_MS },
        .gap = centre ? settings->td3 : settings->td4,
        .echo_delay = settings->echo_delay,
        .call_limit = centre == setup->calling ? settings->deliver_limit : settings->submit_limit,
    };
}
