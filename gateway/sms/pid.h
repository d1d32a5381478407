/* pid.h - the values of TP-PID that the centre acts on (STI 27 3.2.7, TS 23.040 9.2.3.9). */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { PID_PLAIN = 0x00, PID_FAX = 0x22, PID_MAIL = 0x32 };

static inline bool pid_replaces(uint8_t pid)
{
    return pid >= 0x41 && pid <= 0x47;
}

/* Telex, pagers, X.400 and the like. */
static inline bool pid_names_other_device(uint8_t pid)
{
    return pid > 0x20 && pid < 0x3f && pid != PID_FAX && pid != PID_MAIL;
}
