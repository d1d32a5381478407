#include "gateway/runtime/pace.h"

static int64_t spend(struct pace *pace, size_t count, double most, int64_t now_ms)
{
    if (pace->rate == 0)
        return 0;
    pace->allowance += (double)(now_ms - pace->at_ms) * pace->rate / 1000;
    pace->at_ms = now_ms;
    if (pace->allowance > most)
        pace->allowance = most;
    if (pace->allowance < 1)
        return (int64_t)((1 - pace->allowance) * 1000 / pace->rate) + 1;
    pace->allowance -= (double)count;
    return 0;
}

int64_t pace_send(struct pace *pace, size_t count, int64_t now_ms)
{
    return spend(pace, count, 1 + pace->rate / 50, now_ms);
}

int64_t pace_admit(struct pace *pace, size_t count, int64_t now_ms)
{
    return spend(pace, count, pace->rate, now_ms);
}
