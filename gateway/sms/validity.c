/* validity.c - TP-VP in its three formats (TS 23.040 9.2.3.12). */
#include "gateway/sms/tpdu.h"

enum { MINUTE_S = 60, HOUR_S = 3600, DAY_S = 86400, WEEK_S = 7 * DAY_S };
enum { ENHANCED_EXTENDED = 0x80, ENHANCED_SINGLE_SHOT = 0x40, ENHANCED_FORMAT = 0x07 };
enum { ENHANCED_RELATIVE = 1, ENHANCED_SECONDS, ENHANCED_HHMMSS };

static int64_t relative_s(int64_t value)
{
    if (value <= 143)
        return (value + 1) * 5 * MINUTE_S;
    if (value <= 167)
        return 12 * HOUR_S + (value - 143) * 30 * MINUTE_S;
    if (value <= 196)
        return (value - 166) * DAY_S;
    return (value - 192) * WEEK_S;
}

static int64_t hhmmss_s(struct reader in)
{
    int64_t seconds = 0;
    for (int i = 0; i < 3; i++) {
        uint8_t octet;
        if (!reader_u8(&in, &octet) || semi_octets_value(octet) < 0)
            return 0;
        seconds = seconds * 60 + semi_octets_value(octet);
    }
    return seconds;
}

/* 0 when no period is given, or none that we can read. */
static int64_t enhanced_s(const struct validity *validity)
{
    struct reader in = { validity->bytes, sizeof validity->bytes };
    uint8_t octet;
    do {
        if (!reader_u8(&in, &octet))
            return 0;
    } while (octet & ENHANCED_EXTENDED);

    switch (validity->bytes[0] & ENHANCED_FORMAT) {
    case ENHANCED_RELATIVE:
        return reader_u8(&in, &octet) ? relative_s(octet) : 0;
    case ENHANCED_SECONDS:
        return reader_u8(&in, &octet) ? octet : 0;
    case ENHANCED_HHMMSS:
        return hhmmss_s(in);
    default:
        return 0;
    }
}

int64_t validity_end_s(const struct validity *validity, int64_t now_s)
{
    struct timestamp end;
    switch (validity->format) {
    case VALIDITY_RELATIVE:
        return now_s + relative_s(validity->bytes[0]);
    case VALIDITY_ABSOLUTE:
        return timestamp_decode(&end, validity->bytes) ? end.unix_s : 0;
    case VALIDITY_ENHANCED: {
        int64_t period_s = enhanced_s(validity);
        return period_s ? now_s + period_s : 0;
    }
    default:
        return 0;
    }
}

bool validity_is_single_shot(const struct validity *validity)
{
    return validity->format == VALIDITY_ENHANCED && validity->bytes[0] & ENHANCED_SINGLE_SHOT;
}

struct validity validity_relative(int64_t seconds)
{
    uint8_t value = 0;
    while (value < UINT8_MAX && relative_s(value) < seconds)
        value++;
    return (struct validity){ VALIDITY_RELATIVE, { value } };
}
