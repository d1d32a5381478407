/* caller_id_message.h - reads the message of FSK caller ID, in the multiple-data format of
 * EN 300 659-3 and GR-30, or in GR-30's older single-data format. */
#pragma once
#include "gateway/base/reader.h"

struct caller_id_message {
    struct reader number; /* as it was sent, pointing into the message; empty when there is none */
    bool withheld;
};

bool caller_id_is_type(uint8_t type);
/* `message` starts with its type and length. False when it is not caller ID. */
bool caller_id_message_read(struct reader message, struct caller_id_message *out);
