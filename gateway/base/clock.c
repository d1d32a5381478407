#include "gateway/base/clock.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

#include "gateway/base/text.h"

static int64_t read_ms(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t clock_steady_ms(void)
{
    return read_ms(CLOCK_MONOTONIC);
}

int64_t clock_wall_ms(void)
{
    return read_ms(CLOCK_REALTIME);
}

static _Atomic int64_t common_less_steady_ms;

int64_t clock_common_ms(void)
{
    int64_t offset_ms = common_less_steady_ms;
    return offset_ms ? clock_steady_ms() + offset_ms : clock_wall_ms();
}

void clock_set_common(int64_t now_ms)
{
    common_less_steady_ms = now_ms - clock_steady_ms();
}

static void format_anew(int64_t ms, char out[CLOCK_TEXT_SIZE])
{
    int fraction = (int)((ms % 1000 + 1000) % 1000);
    time_t seconds = (ms - fraction) / 1000;
    struct tm tm;
    gmtime_r(&seconds, &tm);
    text_format(out, CLOCK_TEXT_SIZE, "%04d-%02d-%02dT%02d:%02d:%02d.%03dZ", tm.tm_year + 1900,
                tm.tm_mon + 1, tm.tm_mday, tm.tm_hour, tm.tm_min, tm.tm_sec, fraction);
}

/* Messages that are accepted together have the same two times, so the last two are kept. */
char *clock_format(int64_t ms, char out[CLOCK_TEXT_SIZE])
{
    static _Thread_local struct {
        int64_t ms;
        char text[CLOCK_TEXT_SIZE];
    } recent[2];
    static _Thread_local bool at;
    if (recent[at].ms != ms)
        at = !at;
    if (recent[at].ms != ms || !*recent[at].text) {
        recent[at].ms = ms;
        format_anew(ms, recent[at].text);
    }
    return memcpy(out, recent[at].text, CLOCK_TEXT_SIZE);
}

/* Exactly `count` digits, then one of `followers` unless that is NULL. */
static bool take_number(const char **text, int count, const char *followers, int *out)
{
    for (*out = 0; count > 0; count--, ++*text) {
        if (!isdigit((unsigned char)**text))
            return false;
        *out = *out * 10 + (**text - '0');
    }
    return !followers || (**text && strchr(followers, *(*text)++));
}

static bool parse_offset(const char *text, int *minutes)
{
    *minutes = 0;
    if (text_equal(text, "Z") || text_equal(text, "z"))
        return true;
    int sign = *text == '-' ? -1 : 1;
    int hour, minute;
    if (*text != '+' && *text != '-')
        return false;
    text++;
    if (!take_number(&text, 2, ":", &hour) || !take_number(&text, 2, NULL, &minute))
        return false;
    *minutes = sign * (hour * 60 + minute);
    return !*text && hour < 24 && minute < 60;
}

bool clock_parse(const char *text, int64_t *ms)
{
    int year, month, day, hour, minute, second, offset_minutes;
    if (!take_number(&text, 4, "-", &year) || !take_number(&text, 2, "-", &month) ||
        !take_number(&text, 2, "Tt ", &day) || !take_number(&text, 2, ":", &hour) ||
        !take_number(&text, 2, ":", &minute) || !take_number(&text, 2, NULL, &second))
        return false;

    int fraction_ms = 0;
    if (text[0] == '.' && isdigit((unsigned char)text[1]))
        for (int weight = 100; isdigit((unsigned char)*++text); weight /= 10)
            fraction_ms += weight * (*text - '0');
    if (!parse_offset(text, &offset_minutes) || hour > 23 || minute > 59 || second > 60)
        return false;

    struct tm date = { .tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day };
    int64_t midnight = timegm(&date);
    if (date.tm_mon != month - 1 || date.tm_mday != day)
        return false;
    *ms = (midnight + hour * 3600 + (minute - offset_minutes) * 60 + second) * 1000 + fraction_ms;
    return true;
}
