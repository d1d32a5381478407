/* pdu.h - SMPP 3.4 PDUs, to and from bytes. Pure: no I/O, heap or global state.
 *
 * libsmpp34 supplies the commands, statuses and tags. Its codec is not used: it overflows a
 * global buffer on valid PDUs, and refuses much that real peers send. */
#pragma once
#include <stdint.h>

#include <libsmpp34/smpp34.h>

#include "gateway/base/reader.h"
#include "gateway/base/writer.h"

#define PDU_RESPONSE UINT32_C(0x80000000)

enum {
    PDU_HEADER_LEN = 16,
    PDU_MAX = 80 << 10, /* the longest message_payload, 255 destinations and other TLVs */
    PDU_TEXT_SIZE = 65, /* more than the specification allows most fields, as peers do exceed it */
    PDU_TIME_SIZE = 17,
};

struct pdu_address {
    uint8_t ton, npi;
    char text[PDU_TEXT_SIZE];
};

/* Members that a command lacks are zero. The readers point into the caller's bytes. */
struct pdu {
    uint32_t command, status, sequence;
    char system_id[PDU_TEXT_SIZE], password[PDU_TEXT_SIZE], system_type[PDU_TEXT_SIZE];
    uint8_t version;
    char service_type[PDU_TEXT_SIZE];
    char message_id[PDU_TEXT_SIZE];
    struct pdu_address source; /* or a bind's address_range */
    struct pdu_address destination;
    uint8_t list_count;
    struct reader list; /* submit_multi's destinations, or the failures in its response */
    uint8_t esm_class, protocol_id, priority, registered_delivery, replace_if_present;
    uint8_t data_coding, default_message;
    char schedule[PDU_TIME_SIZE], validity[PDU_TIME_SIZE], final_date[PDU_TIME_SIZE];
    uint8_t message_state, error_code;
    struct reader short_message;
    struct reader tlvs;
};

/* Takes one whole PDU, and returns ESME_ROK or the status with which to refuse it. The header is
 * set either way, if there is one. A response is read as far as it goes, and never refused. */
uint32_t pdu_decode(struct pdu *out, const uint8_t *bytes, size_t len);
void pdu_encode(const struct pdu *pdu, struct writer *out);

/* Takes the next of submit_multi's destinations. False for a distribution list, whose name is
 * then in out->text. */
bool pdu_next_destination(struct reader *list, struct pdu_address *out);
void pdu_write_failure(struct writer *list, const struct pdu_address *address, uint32_t status);

bool pdu_next_tlv(struct reader *tlvs, uint16_t *tag, struct reader *value);
bool pdu_find_tlv(const struct pdu *pdu, uint16_t tag, struct reader *value);
/* -1 unless it is there, with one or two octets. */
int pdu_tlv_number(const struct pdu *pdu, uint16_t tag);
void pdu_write_tlv(struct writer *tlvs, uint16_t tag, const void *value, size_t len);
/* The message_payload if there is one, and otherwise the short_message. */
struct reader pdu_content(const struct pdu *pdu);

/* "ESME_RTHROTTLED", or "0x00000400" in `spare` for a vendor's own. */
const char *pdu_status_name(uint32_t status, char spare[12]);

/* 7.1.1, absolute or relative to now_ms. An empty text gives 0. */
bool pdu_parse_time(const char *text, int64_t now_ms, int64_t *out_ms);
void pdu_format_time(int64_t ms, char out[PDU_TIME_SIZE]);
