/* frames.h - the frames of ES 201 912 Protocol 2, and the messages in them. */
#pragma once
#include "channels/link/frame.h"
#include "channels/link/host.h"

enum {
    P2_MORE = 0x80, /* the extension bit: another segment follows */
    P2_SEIZURE_BITS = 300,
    P2_TEXT_MAX = 160,     /* in a message of ours */
    P2_MESSAGE_MAX = 4096, /* of segments joined */
};

enum p2_type {
    P2_INFO_MO = 0x10,
    P2_INFO_MT,
    P2_INFO_STA,
    P2_NACK,
    P2_ACK0,
    P2_ACK1,
    P2_ENQ,
    P2_REL
};

/* "EST" for no bytes; "UNKNOWN" for another protocol's frame. */
const char *p2_frame_name(const uint8_t *bytes, size_t len);

/* The INFO frame in which `role` sends this piece of the message's text. */
enum smc_err p2_info_frame(enum link_role role, const struct link_message *message,
                           struct reader text, struct frame *out, struct fault *fault);
/* The message in the payload of an INFO-MO or INFO-MT. The caller frees its body. */
enum smc_err p2_read_info(enum p2_type type, struct reader payload, const char *charset,
                          struct link_message *out, struct fault *fault);

/* An ACK with a response: 0 accepts, and we refuse with the TP-FCS. */
struct frame p2_response_frame(enum p2_type ack, uint8_t response);
/* False when the ACK's payload has none. */
bool p2_read_response(struct reader payload, uint8_t *response);
