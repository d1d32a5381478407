/* stamps.h - the seconds that one line's texts have had as their TP-SCTS. TS 23.040 9.2.3.11 wants
 * each to differ, by as small a change as possible; a telephone may drop a text as a repeat
 * otherwise. */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { STAMP_RUNS_MAX = 32 };

struct stamps { /* zeroed at first; when it is full, the earliest run is forgotten */
    size_t count;
    struct stamp_run {
        uint32_t first, last;   /* seconds since 1970 */
    } runs[STAMP_RUNS_MAX + 1]; /* in order */
};

/* Takes the first free second from the wanted one on. */
uint32_t stamps_take(struct stamps *stamps, uint32_t wanted);
