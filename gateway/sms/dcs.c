/* dcs.c - the data coding scheme (TS 23.038 clause 4). */
#include "gateway/sms/user_data.h"

enum {
    GROUP_FIRST_SPECIAL = 0x80, /* below it, the general coding */
    GROUP_WAITING_GSM7 = 0xd0,
    GROUP_WAITING_UCS2 = 0xe0,
    GROUP_CLASS = 0xf0,
    GROUP_MASK = 0xf0,
    GENERAL_COMPRESSED = 0x20,
    GENERAL_HAS_CLASS = 0x10,
    GENERAL_ALPHABET = 0x0c,
};

bool dcs_is_compressed(uint8_t dcs)
{
    return dcs < GROUP_FIRST_SPECIAL && dcs & GENERAL_COMPRESSED;
}

/* Reserved codings are read as the default alphabet. */
enum alphabet dcs_alphabet(uint8_t dcs)
{
    if (dcs < GROUP_FIRST_SPECIAL) {
        if (dcs_is_compressed(dcs) || (dcs & GENERAL_ALPHABET) == DCS_8BIT)
            return ALPHABET_8BIT;
        return (dcs & GENERAL_ALPHABET) == DCS_UCS2 ? ALPHABET_UCS2 : ALPHABET_GSM7;
    }
    if ((dcs & GROUP_MASK) == GROUP_WAITING_UCS2)
        return ALPHABET_UCS2;
    return dcs >= GROUP_CLASS && dcs & DCS_8BIT ? ALPHABET_8BIT : ALPHABET_GSM7;
}

int dcs_class(uint8_t dcs)
{
    bool has_class = dcs >= GROUP_CLASS || (dcs < GROUP_FIRST_SPECIAL && dcs & GENERAL_HAS_CLASS);
    return has_class ? dcs & 3 : DCS_NO_CLASS;
}

uint8_t dcs_as_gsm7(uint8_t dcs)
{
    if ((dcs & GROUP_MASK) == GROUP_WAITING_UCS2)
        return (uint8_t)(GROUP_WAITING_GSM7 | (dcs & ~GROUP_MASK));
    return (uint8_t)(dcs & ~GENERAL_ALPHABET);
}

uint8_t dcs_as_ucs2(uint8_t dcs)
{
    if ((dcs & GROUP_MASK) == GROUP_WAITING_GSM7)
        return (uint8_t)(GROUP_WAITING_UCS2 | (dcs & ~GROUP_MASK));
    int class = dcs_class(dcs);
    return class == DCS_NO_CLASS ? DCS_UCS2 : (uint8_t)(GENERAL_HAS_CLASS | DCS_UCS2 | class);
}

const char *alphabet_name(enum alphabet alphabet)
{
    static const char *const NAMES[] = {
        [ALPHABET_GSM7] = "gsm7", [ALPHABET_8BIT] = "8bit", [ALPHABET_UCS2] = "ucs2"
    };
    return NAMES[alphabet];
}
