/* address.h - an address as a TPDU carries it (TS 23.040 9.1.2.5). */
#pragma once
#include "gateway/base/fault.h"
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"

enum {
    ADDRESS_UNKNOWN = 0x81,
    ADDRESS_INTERNATIONAL = 0x91,
    ADDRESS_NATIONAL = 0xa1,
    ADDRESS_ALPHANUMERIC = 0xd0,
    ADDRESS_DIGITS_MAX = 20,
    ADDRESS_NAME_SEPTETS_MAX = 11,
    ADDRESS_TEXT_SIZE = 40, /* 20 digits, or 11 characters as UTF-8, and a NUL */
};

struct address {
    uint8_t type;                 /* the type-of-address octet */
    char text[ADDRESS_TEXT_SIZE]; /* with no leading + */
};

/* As sent, with + if international. Returns out. */
char *address_format(const struct address *address, char out[ADDRESS_TEXT_SIZE + 1]);
/* Whether the type of number is that of `type`, whatever the numbering plan. */
bool address_is(const struct address *address, uint8_t type);

/* Faults carry `field`. */
enum smc_err address_decode(struct address *out, struct reader *in, const char *field,
                            struct fault *fault);
enum smc_err address_encode(const struct address *address, struct writer *out, const char *field,
                            struct fault *fault);
/* The service centre address that a GSM modem puts before a TPDU (TS 24.011 8.2.5.1), whose
 * length counts octets. Its text is empty when the modem is left to choose. */
enum smc_err address_decode_centre(struct address *out, struct reader *in, struct fault *fault);
enum smc_err address_encode_centre(const struct address *address, struct writer *out,
                                   struct fault *fault);
