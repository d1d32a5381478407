/* Only this file can ask for the wider time_t: the libraries that we pass a timeval to were built
 * with the system's own. */
#undef _TIME_BITS
#undef _FILE_OFFSET_BITS
#define _TIME_BITS 64        /* NOLINT */
#define _FILE_OFFSET_BITS 64 /* NOLINT */
#include "gateway/base/calendar.h"

struct tm calendar_date(int64_t unix_s)
{
    struct tm date = { 0 };
    gmtime_r(&(time_t){ unix_s }, &date);
    return date;
}

int64_t calendar_seconds(struct tm *date)
{
    return timegm(date);
}
