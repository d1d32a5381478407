/* user_data.h - the user data of one TPDU, kept as it is on the wire (TS 23.040 9.2.3.24). */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "gateway/base/fault.h"
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"
#include "gateway/sms/national.h"

enum { USER_DATA_MAX = 140, USER_DATA_SEPTETS_MAX = 160 };

enum { DCS_GSM7 = 0x00, DCS_8BIT = 0x04, DCS_UCS2 = 0x08, DCS_NO_CLASS = -1 };

enum header_element { /* 9.2.3.24 */
                      HEADER_CONCATENATION = 0x00,
                      HEADER_PORTS = 0x04,
                      HEADER_WIDE_PORTS = 0x05,
                      HEADER_WIDE_CONCATENATION = 0x08,
                      HEADER_SINGLE_SHIFT = 0x24,
                      HEADER_LOCKING_SHIFT = 0x25,
};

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
/* Appends the concatenation element to a header. */
void header_add_concatenation(struct writer *header, const struct concatenation *concatenation);
/* Takes the next element from a header. False at its end, and at an element that overruns it. */
bool header_next(struct reader *header, uint8_t *id, struct reader *value);
/* The national language tables that a header names. */
struct national_tables header_tables(struct reader header);

/* 0 to 3, or DCS_NO_CLASS. */
int dcs_class(uint8_t dcs);
bool dcs_is_compressed(uint8_t dcs);
/* A UCS-2 coding's counterpart in the GSM alphabet, with the same class or indication. */
uint8_t dcs_as_gsm7(uint8_t dcs);
/* The reverse. An indication that says "discard" has no such form, and becomes plain text. */
uint8_t dcs_as_ucs2(uint8_t dcs);

/* Below, a header is its elements, without the length octet; an empty one is none. A payload is
 * what follows the header: one septet a byte for 7-bit text, otherwise octets. */

/* The longest payload that fits after such a header. */
size_t user_data_room(uint8_t dcs, size_t header_len);
/* Packs the payload after the header and its fill bits. Faults name the field "user_data". */
enum smc_err user_data_build(struct user_data *out, uint8_t dcs, const uint8_t *header,
                             size_t header_len, const uint8_t *payload, size_t len,
                             struct fault *fault);
/* The octets that TP-UDL stands for. */
size_t user_data_octets(uint8_t dcs, uint8_t udl);
/* That the lengths agree, for user data that was not made by user_data_build. */
enum smc_err user_data_check(const struct user_data *data, struct fault *fault);

/* Points into data. */
struct reader user_data_header(const struct user_data *data);
/* Appends at most USER_DATA_SEPTETS_MAX bytes. */
void user_data_payload(const struct user_data *data, struct writer *out);
/* The text of this one part, by body_text's rules. */
bool user_data_text(const struct user_data *data, struct writer *out);
/* False for compressed or port-addressed 8-bit data, and for any that is not Latin-1 text. */
bool user_data_is_text(const struct user_data *data);
/* None unless it is 7-bit text. */
struct national_tables user_data_tables(const struct user_data *data);
/* Appends as UTF-8 a payload that is coded like this part's; 8-bit data is read as Latin-1. */
void user_data_decode(const struct user_data *like, struct reader payload, struct writer *out);
