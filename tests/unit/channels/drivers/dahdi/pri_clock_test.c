/* Which clock libpri is given. tests/dahdi steps a real one. */
#include <libpri.h>
#include <sys/time.h>

#include "channels/drivers/library_clock.h"
#include "gateway/base/clock.h"
#include "tests/unit/unit.h"

enum { T200_MS = 1000 };

static int discard_frame(struct pri *pri, void *frame, int len)
{
    (void)pri, (void)frame;
    return len;
}

static void libpri_has_the_steady_clock(void **state)
{
    static struct pri *volatile pri; /* it cannot be freed */
    int64_t before_ms = clock_steady_ms();
    (void)state;

    pri = pri_new_cb(-1, PRI_CPE, PRI_SWITCH_EUROISDN_E1, NULL, discard_frame, NULL);
    const struct timeval *next = pri_schedule_next(pri);
    assert_in_range((int64_t)next->tv_sec * 1000 + next->tv_usec / 1000, before_ms,
                    library_clock_ms() + T200_MS);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(libpri_has_the_steady_clock) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
