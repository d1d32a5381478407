/* user_data.h - the user data of one TPDU, kept as it is on the wire (TS 23.040 9.2.3.24). */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "gateway/base/fault.h"

enum { USER_DATA_MAX = 140 };

enum alphabet { ALPHABET_GSM7, ALPHABET_8BIT, ALPHABET_UCS2 };

struct user_data {
    uint8_t dcs;
    bool has_header; /* TP-UDHI */
    uint8_t udl;     /* septets for 7-bit text, otherwise octets; the header counts */
    uint8_t len;     /* octets used in bytes */
    uint8_t bytes[USER_DATA_MAX];
};

struct concatenation {
    uint16_t reference;
    bool wide; /* a 16-bit reference */
    uint8_t total;
    uint8_t index; /* from 1 */
};

/* TS 23.038 clause 4. Compressed text counts as 8-bit. */
enum alphabet dcs_alphabet(uint8_t dcs);
/* "gsm7", "8bit" or "ucs2". */
const char *alphabet_name(enum alphabet alphabet);

/* False when the header has no usable concatenation element. */
bool user_data_concatenation(const struct user_data *data, struct concatenation *out);
