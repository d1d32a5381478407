/* receipt.h - what the centre itself sends to SMPP peers: delivery receipts, and copies of what
 * arrives in an inbox. Both wait in the peer's queue like any other message. */
#pragma once
#include "gateway/service/service.h"

/* In message.extra. */
#define EXTRA_SMPP_ID "smpp_id"     /* the id that its peer knows it by, when not its own */
#define EXTRA_SMPP_TLVS "smpp_tlvs" /* vendor TLVs, in hexadecimal */
#define EXTRA_SMPP_SERVICE "smpp_service_type"

/* SMPP 3.4, 5.2.28 */
enum receipt_state {
    RECEIPT_NO_STATE,
    RECEIPT_ENROUTE,
    RECEIPT_DELIVERED,
    RECEIPT_EXPIRED,
    RECEIPT_DELETED,
    RECEIPT_UNDELIVERABLE,
    RECEIPT_ACCEPTED,
    RECEIPT_UNKNOWN,
    RECEIPT_REJECTED,
    RECEIPT_STATE_COUNT,
};
/* As in a receipt's text (appendix B). */
extern const char *const receipt_state_names[RECEIPT_STATE_COUNT];

/* What a receipt carries beside its text. It has the sender and recipient of its subject. */
struct receipt_fields {
    const char *id; /* borrowed from the receipt */
    int state;
    int error; /* TP-ST */
};

enum receipt_state receipt_state_of(const struct message *message);
enum receipt_state receipt_state_for(enum status status);
/* Appends the text of a receipt about the message (appendix B). */
void receipt_write_text(struct writer *out, const struct message *message,
                        const struct receipt_fields *fields);
/* False unless the message is a receipt. */
bool receipt_read_fields(const struct message *message, struct receipt_fields *out);

/* Queues the receipt, if any, that a message which has just ended owes to its peer. */
void receipt_on_end(struct service *service, const struct message *message);
/* Queues a copy of the message for the peer that the inbox route names, if it names one. */
void receipt_forward(struct service *service, const struct message *message,
                     const struct route *inbox);
