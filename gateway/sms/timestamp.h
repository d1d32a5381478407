/* timestamp.h - TP-SCTS and its kin (TS 23.040 9.2.3.11). */
#pragma once
#include <stdint.h>

/* The wire carries the local time, which is unix_s + utc_offset_s. */
struct timestamp {
    int64_t unix_s;
    int32_t utc_offset_s;
};
