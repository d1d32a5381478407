#include "gateway/base/clock.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "gateway/base/calendar.h"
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
    struct tm tm = calendar_date((ms - fraction) / 1000);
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

/* Z, +01:00, +0100 or +01. */
static bool parse_offset(const char *text, int *minutes)
{
    *minutes = 0;
    text += *text == ' ';
    if (strcasecmp(text, "Z") == 0 || strcasecmp(text, "UTC") == 0)
        return true;
    int sign = *text == '-' ? -1 : 1;
    int hour, minute = 0;
    if (*text != '+' && *text != '-')
        return false;
    text++;
    if (!take_number(&text, 2, NULL, &hour))
        return false;
    if (*text) {
        text += *text == ':';
        if (!take_number(&text, 2, NULL, &minute))
            return false;
    }
    *minutes = sign * (hour * 60 + minute);
    return !*text && hour < 24 && minute < 60;
}

static bool take_time_of_day(const char **text, int *ms)
{
    int hour, minute, second = 0, fraction_ms = 0;
    bool one_digit = **text && (*text)[1] == ':';
    if (!take_number(text, one_digit ? 1 : 2, ":", &hour) || !take_number(text, 2, NULL, &minute))
        return false;
    if (**text == ':') {
        ++*text;
        if (!take_number(text, 2, NULL, &second))
            return false;
        if (**text == '.' && isdigit((unsigned char)(*text)[1]))
            for (int weight = 100; isdigit((unsigned char)*++*text); weight /= 10)
                fraction_ms += weight * (**text - '0');
    }
    *ms = ((hour * 60 + minute) * 60 + second) * 1000 + fraction_ms;
    return hour <= 23 && minute <= 59 && second <= 60;
}

/* Reads the date and time as if they were UTC, and leaves what follows them. */
static bool take_moment(const char **text, int64_t *ms)
{
    int year, month, day, time_ms;
    if (!take_number(text, 4, "-/", &year) || !take_number(text, 2, "-/", &month) ||
        !take_number(text, 2, "Tt ", &day) || !take_time_of_day(text, &time_ms))
        return false;
    struct tm date = { .tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day };
    *ms = calendar_seconds(&date) * 1000 + time_ms;
    return date.tm_mon == month - 1 && date.tm_mday == day;
}

bool clock_parse(const char *text, int64_t *ms)
{
    int64_t local_ms;
    int offset_minutes;
    if (!take_moment(&text, &local_ms) || !parse_offset(text, &offset_minutes))
        return false;
    *ms = local_ms - offset_minutes * INT64_C(60000);
    return true;
}

bool clock_parse_local(const char *text, int64_t *ms)
{
    int64_t local_ms;
    if (!take_moment(&text, &local_ms) || *text)
        return false;
    *ms = local_ms;
    return true;
}
