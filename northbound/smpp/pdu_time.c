/* pdu_time.c - "YYMMDDhhmmsstnnp" (SMPP 3.4, 7.1.1). */
#include <time.h>

#include "gateway/base/calendar.h"
#include "gateway/base/text.h"
#include "northbound/smpp/pdu.h"

enum { DIGITS = 15, QUARTER_HOURS_MAX = 56, QUARTER_HOUR_S = 900 };

static int pair_at(const char *text, size_t at)
{
    return (text[at] - '0') * 10 + text[at + 1] - '0';
}

static struct tm add_fields(struct tm time, const char *text)
{
    time.tm_year += pair_at(text, 0);
    time.tm_mon += pair_at(text, 2);
    time.tm_mday += pair_at(text, 4);
    time.tm_hour += pair_at(text, 6);
    time.tm_min += pair_at(text, 8);
    time.tm_sec += pair_at(text, 10);
    return time;
}

static bool parse_absolute(const char *text, int64_t *out_ms)
{
    const struct tm given = add_fields((struct tm){ .tm_year = 100, .tm_mon = -1 }, text);
    struct tm real = given;
    int64_t local_s = calendar_seconds(&real);
    int quarters = pair_at(text, 13);
    int64_t offset_s = quarters * (text[DIGITS] == '+' ? QUARTER_HOUR_S : -QUARTER_HOUR_S);
    *out_ms = (local_s - offset_s) * 1000 + (text[12] - '0') * 100;
    return quarters <= QUARTER_HOURS_MAX && real.tm_mon == given.tm_mon &&
           real.tm_mday == given.tm_mday && real.tm_hour == given.tm_hour &&
           real.tm_min == given.tm_min;
}

bool pdu_parse_time(const char *text, int64_t now_ms, int64_t *out_ms)
{
    *out_ms = 0;
    if (!*text)
        return true;
    if (strspn(text, "0123456789") != DIGITS || strlen(text) != DIGITS + 1)
        return false;
    if (text[DIGITS] != 'R')
        return strchr("+-", text[DIGITS]) && parse_absolute(text, out_ms);

    struct tm time = calendar_date(now_ms / 1000);
    time = add_fields(time, text);
    int64_t at_ms = calendar_seconds(&time) * 1000 + now_ms % 1000;
    *out_ms = at_ms == now_ms ? 0 : at_ms; /* some clients fill the field with zeroes */
    return true;
}

void pdu_format_time(int64_t ms, char out[PDU_TIME_SIZE])
{
    struct tm utc = calendar_date(ms / 1000);
    text_format(out, PDU_TIME_SIZE, "%02d%02d%02d%02d%02d%02d%d00+", utc.tm_year % 100,
                utc.tm_mon + 1, utc.tm_mday, utc.tm_hour, utc.tm_min, utc.tm_sec,
                (int)(ms % 1000 / 100));
}
