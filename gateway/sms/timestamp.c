#include "gateway/sms/timestamp.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "gateway/base/calendar.h"
#include "gateway/base/text.h"

enum { ZONE = 6, ZONE_BEHIND_UTC = 0x08, ZONE_QUARTERS_MAX = 79, QUARTER_HOUR_S = 900 };

static const uint8_t NONE[TIMESTAMP_LEN] = { 0 };

int semi_octets_value(uint8_t octet)
{
    int tens = octet & 0x0f, units = octet >> 4;
    return tens > 9 || units > 9 ? -1 : tens * 10 + units;
}

static uint8_t semi_octets(int value)
{
    return (uint8_t)(value % 10 << 4 | value / 10 % 10);
}

bool timestamp_decode(struct timestamp *out, const uint8_t bytes[TIMESTAMP_LEN])
{
    *out = (struct timestamp){ 0 };
    if (memcmp(bytes, NONE, sizeof NONE) == 0)
        return true;
    int v[ZONE];
    for (size_t i = 0; i < ZONE; i++) {
        v[i] = semi_octets_value(bytes[i]);
        if (v[i] < 0)
            return false;
    }
    struct tm local = { .tm_year = 100 + v[0],
                        .tm_mon = v[1] - 1,
                        .tm_mday = v[2],
                        .tm_hour = v[3],
                        .tm_min = v[4],
                        .tm_sec = v[5] };
    int64_t local_s =
        calendar_seconds(&local); /* which moves an impossible date to another month */
    if (local.tm_mon != v[1] - 1 || v[3] > 23 || v[4] > 59 || v[5] > 59)
        return false;

    /* Equipment gets the zone wrong so often that a bad one is read as UTC. */
    int quarters = semi_octets_value((uint8_t)(bytes[ZONE] & ~ZONE_BEHIND_UTC));
    if (quarters > 0)
        out->utc_offset_s = (bytes[ZONE] & ZONE_BEHIND_UTC ? -quarters : quarters) * QUARTER_HOUR_S;
    out->unix_s = local_s - out->utc_offset_s;
    return true;
}

static struct tm local_time(const struct timestamp *timestamp)
{
    struct tm local = calendar_date(timestamp->unix_s + timestamp->utc_offset_s);
    return local;
}

void timestamp_encode(const struct timestamp *timestamp, uint8_t out[TIMESTAMP_LEN])
{
    if (!timestamp->unix_s) {
        memcpy(out, NONE, sizeof NONE);
        return;
    }
    struct tm t = local_time(timestamp);
    int quarters = abs(timestamp->utc_offset_s / QUARTER_HOUR_S);
    const int values[TIMESTAMP_LEN] = { t.tm_year,
                                        t.tm_mon + 1,
                                        t.tm_mday,
                                        t.tm_hour,
                                        t.tm_min,
                                        t.tm_sec,
                                        quarters > ZONE_QUARTERS_MAX ? 0 : quarters };
    for (size_t i = 0; i < TIMESTAMP_LEN; i++)
        out[i] = semi_octets(values[i]);
    if (timestamp->utc_offset_s < 0 && out[ZONE])
        out[ZONE] |= ZONE_BEHIND_UTC;
}

char *timestamp_format(const struct timestamp *timestamp, char out[TIMESTAMP_TEXT_SIZE])
{
    struct tm t = local_time(timestamp);
    int minutes = abs(timestamp->utc_offset_s / 60);
    text_format(out, TIMESTAMP_TEXT_SIZE, "%04d-%02d-%02dT%02d:%02d:%02d%c%02d:%02d",
                t.tm_year + 1900, t.tm_mon + 1, t.tm_mday, t.tm_hour, t.tm_min, t.tm_sec,
                timestamp->utc_offset_s < 0 ? '-' : '+', minutes / 60, minutes % 60);
    return out;
}
