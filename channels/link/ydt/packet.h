/* packet.h - what YD/T 1248.2's data link carries (6.2), and what both of its ends share.
 *
 * A command is the centre's transport message: type, length, parameters. A response is the
 * telephone's, always held in its FSK form, the return code first; the DTMF uplink is a
 * translation of that form. */
#pragma once
#include "channels/link/duplex.h"

enum { YDT_DOWN = 0x84, YDT_UP = 0x87 }; /* frame types */

enum {
    YDT_SEQUENCE_MODULUS = 255,
    YDT_SEQUENCE_LAST = 0xff, /* the telephone wants no more */
    YDT_SEQUENCE_DTMF = 0x01, /* of every frame when the uplink is DTMF */
    YDT_PACKET_MAX = 254,
    YDT_SEIZURE_BITS = 80,
    YDT_DTMF_KEY = 'A', /* answers CAS when the uplink is DTMF */
};

#define YDT_KEYS_GOOD "D1"
#define YDT_KEYS_DAMAGED "D0"
#define YDT_READ_CHARSET "GB18030"

enum ydt_type { /* table 9 */
                YDT_QUERY = 0xb0,
                YDT_MT,
                YDT_MO,
                YDT_MOD,
                YDT_OUTPUT,
                YDT_STATE = 0xb7,
};

enum ydt_code { /* table 41 */
                YDT_SUCCESS,
                YDT_UNKNOWN_CMD,
                YDT_UNKNOWN_ENCRYPTION,
                YDT_UNKNOWN_ENQUIRETYPE,
                YDT_UNKNOWN_SUBCMD,
                YDT_UNKNOWN_STATUS,
                YDT_OTHER_ERROR = 0x9f,
                YDT_MEMORY_NOTEXIST,
                YDT_MEMORY_OVERFLOW,
};

struct ydt_packet {
    uint8_t bytes[YDT_PACKET_MAX];
    size_t len;
};

enum ydt_expects { YDT_EXPECTS_NOTHING, YDT_EXPECTS_UPLOAD, YDT_EXPECTS_RESULT, YDT_EXPECTS_USER };

#define YDT_WRITER(packet) WRITER_OVER((packet)->bytes, YDT_PACKET_MAX)

static inline struct reader ydt_reader(const struct ydt_packet *packet)
{
    return (struct reader){ packet->bytes, packet->len };
}

/* `parameters` are at most YDT_PACKET_MAX - 2 bytes. */
struct ydt_packet ydt_command(enum ydt_type type, const uint8_t *parameters, size_t len);
/* False when the command's length byte is wrong. */
bool ydt_parameters(const struct ydt_packet *command, struct reader *out);
/* What kind of response the command calls for. */
enum ydt_expects ydt_expects(const struct ydt_packet *command);
/* A sentence's worth, for records and for people. */
const char *ydt_code_text(uint8_t code);

struct frame ydt_frame(uint8_t type, uint8_t sequence, const struct ydt_packet *packet);
/* Of a good frame. False when it has no sequence number. */
bool ydt_read_frame(const uint8_t *bytes, size_t len, uint8_t *sequence, struct ydt_packet *out);
/* The command's name, "RESPONSE" from a telephone, or "UNKNOWN". */
const char *ydt_frame_name(const uint8_t *bytes, size_t len);

/* Appends the keys that give this response to this command (tables 2, 11, 14, 17, 20, 24). */
void ydt_response_keys(const struct ydt_packet *command, const struct ydt_packet *response,
                       struct writer *keys);
/* False unless the keys are one whole response to the command. */
bool ydt_response_from_keys(const struct ydt_packet *command, const char *keys,
                            struct ydt_packet *out);
/* Appends the bytes that the keys after a leading B stand for. False if they are not such. */
bool ydt_decode_keys(const char *keys, struct writer *out);

/* The line as both ends use it. */
struct duplex_setup ydt_line(const struct link_setup *setup, const struct duplex_ops *ops,
                             void *arg);
