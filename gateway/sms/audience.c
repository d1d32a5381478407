#include "gateway/sms/audience.h"

enum {
    PID_TYPE_0 = 0x40, /* TS 23.040 9.2.3.9 */
    PID_DEVICE_TRIGGER = 0x48,
    PID_FIRST_DOWNLOAD = 0x7c, /* ANSI-136, the terminal's data, its unlocking, the SIM's data */
    PID_LAST_DOWNLOAD = 0x7f,
    DCS_GROUP = 0xf0, /* TS 23.038 clause 4 */
    DCS_WAITING_DISCARD = 0xc0,
    DCS_WAITING_STORE = 0xd0,
    DCS_WAITING_STORE_UCS2 = 0xe0,
    HEADER_INDICATION = 0x01, /* TS 23.040 9.2.3.24.2 */
    INDICATION_STORE = 0x80,
};

/* An indication can be in the DCS and in the header. If any says to store the text, it is stored
 * (TS 23.040 9.2.3.24.2). */
static bool is_for_terminal(const struct user_data *part)
{
    unsigned group = part->dcs & DCS_GROUP;
    bool discard = group == DCS_WAITING_DISCARD;
    bool store = group == DCS_WAITING_STORE || group == DCS_WAITING_STORE_UCS2;
    struct reader header = user_data_header(part), value;
    for (uint8_t id; header_next(&header, &id, &value);) {
        if (id == HEADER_PORTS || id == HEADER_WIDE_PORTS)
            return true;
        if (id == HEADER_INDICATION && value.left > 0)
            *(value.next[0] & INDICATION_STORE ? &store : &discard) = true;
    }
    return discard && !store;
}

bool audience_is_terminal(uint8_t pid, const struct body *body)
{
    return pid == PID_TYPE_0 || pid == PID_DEVICE_TRIGGER ||
           (pid >= PID_FIRST_DOWNLOAD && pid <= PID_LAST_DOWNLOAD) ||
           (body->count > 0 && is_for_terminal(&body->parts[0]));
}
