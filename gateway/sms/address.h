/* address.h - an address as a TPDU carries it (TS 23.040 9.1.2.5). */
#pragma once
#include <stdint.h>

enum {
    ADDRESS_UNKNOWN = 0x81,
    ADDRESS_INTERNATIONAL = 0x91,
    ADDRESS_NATIONAL = 0xa1,
    ADDRESS_ALPHANUMERIC = 0xd0,
    ADDRESS_TEXT_SIZE = 40, /* 20 digits, or 11 characters as UTF-8, and a NUL */
};

struct address {
    uint8_t type;                 /* the type-of-address octet */
    char text[ADDRESS_TEXT_SIZE]; /* with no leading + */
};

/* As sent, with + if international. Returns out. */
char *address_format(const struct address *address, char out[ADDRESS_TEXT_SIZE + 1]);
