/* Which clock each caller of gettimeofday is given. tests/dahdi steps a real one. */
#include "channels/drivers/library_clock.h"

#include <event2/event.h>
#include <re/re.h>

#include "channels/drivers/sip/agent.h"
#include "gateway/base/clock.h"
#include "tests/unit/unit.h"

static int64_t ms_of(const struct timeval *time)
{
    return (int64_t)time->tv_sec * 1000 + time->tv_usec / 1000;
}

/* Only the SIP driver brings the clock into this program, as in one built with DAHDI=no. */
static void libre_has_the_steady_clock(void **state)
{
    assert_int_equal(sip_agent_hold(), 0);
    sip_agent_release();
    int64_t before_ms = clock_steady_ms();
    uint64_t seen_ms = tmr_jiffies();
    (void)state;

    assert_in_range(seen_ms, before_ms, clock_steady_ms());
}

static void other_libraries_have_the_date(void **state)
{
    struct event_base *base = event_base_new();
    int64_t before_ms = clock_wall_ms();
    struct timeval seen;
    (void)state;

    event_base_gettimeofday_cached(base, &seen);
    assert_in_range(ms_of(&seen), before_ms, clock_wall_ms());
    event_base_free(base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(libre_has_the_steady_clock),
        cmocka_unit_test(other_libraries_have_the_date),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
