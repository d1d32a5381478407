#include "channels/drivers/caller_id_message.h"

enum { SINGLE_DATA = 0x04, MULTIPLE_DATA = 0x80 };
enum { CALLING_NUMBER = 0x02, REASON_FOR_ABSENCE = 0x04 };
enum { DATE_LEN = 8 };

bool caller_id_is_type(uint8_t type)
{
    return type == SINGLE_DATA || type == MULTIPLE_DATA;
}

static bool is_letter(struct reader value, uint8_t letter)
{
    return value.left == 1 && value.next[0] == letter;
}

bool caller_id_message_read(struct reader message, struct caller_id_message *out)
{
    struct reader body, value;
    uint8_t type;
    *out = (struct caller_id_message){ 0 };
    if (!reader_u8(&message, &type) || !caller_id_is_type(type) || !reader_lv(&message, &body))
        return false;

    if (type == SINGLE_DATA) {
        if (!reader_take(&body, DATE_LEN, &value))
            return false;
        out->number = body;
    } else {
        for (uint8_t id; reader_u8(&body, &id) && reader_lv(&body, &value);) {
            if (id == CALLING_NUMBER)
                out->number = value;
            out->withheld |= id == REASON_FOR_ABSENCE && is_letter(value, 'P');
        }
    }
    /* "Private" and "out of area" stand in the number's place. */
    out->withheld |= is_letter(out->number, 'P');
    if (is_letter(out->number, 'P') || is_letter(out->number, 'O'))
        out->number.left = 0;
    return true;
}
