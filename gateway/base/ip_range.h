/* ip_range.h - IP addresses and ranges of them, such as 10.0.0.0/8. IPv4 is held in its IPv6 form,
 * ::ffff:a.b.c.d, so that one comparison serves both. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { IP_BYTES = 16, IP_V4_AT = 12 };

struct ip_range {
    uint8_t bytes[IP_BYTES];
    int bits;
};

#define IP_RANGE_ANY_V4 ((struct ip_range){ { [10] = 0xff, [11] = 0xff }, 8 * IP_V4_AT })

/* "ADDRESS" or "ADDRESS/BITS". */
bool ip_range_parse(const char *text, struct ip_range *out);
/* False too when the text is not a range. */
bool ip_range_holds(const char *text, const uint8_t address[IP_BYTES]);
