/* catalogue.h - everything that the centre itself says to a subscriber, in French and English. */
#pragma once
#include "gateway/base/writer.h"

enum phrase {
    /* Status reports (STI 27 2.3): the recipient, the day and time of sending, and of the end. */
    PHRASE_R1_DELIVERED,
    PHRASE_R2_UNASSIGNED,
    PHRASE_R3_FAULT,
    PHRASE_R4_BUSY,
    PHRASE_R5_FULL,
    PHRASE_R6_CANNOT_RECEIVE,
    PHRASE_R7_NOT_NOW,
    PHRASE_R8_UNDELIVERABLE,
    PHRASE_R9_MALFORMED,
    PHRASE_HANDED_ON,
    PHRASE_REPLACED,

    /* Refusals of a submission. */
    PHRASE_BAD_TPDU, /* the field at fault */
    PHRASE_NOT_SUBSCRIBED,
    PHRASE_SYSTEM_FAILURE,
    PHRASE_BAD_DESTINATION,
    PHRASE_DUPLICATE,
    PHRASE_REFUSED,

    /* Answers to commands. */
    PHRASE_ACTIVE,
    PHRASE_SUSPENDED,
    PHRASE_TRANSFER, /* the contact */
    PHRASE_NO_TRANSFER,
    PHRASE_ALL_ADS,
    PHRASE_OPERATOR_ADS,
    PHRASE_NO_ADS,
    PHRASE_NEEDS_CLIP,
    PHRASE_LIST_CREATED, /* the name and the number of contacts, as in the next two */
    PHRASE_LIST_CHANGED,
    PHRASE_LIST_CONTENT,
    PHRASE_LIST_RENAMED, /* the old name and the new */
    PHRASE_LIST_DELETED, /* the name */
    PHRASE_MORE,         /* how many are not shown */
    PHRASE_LISTS,
    PHRASE_NO_LISTS,
    PHRASE_LISTS_DELETED,

    PHRASE_MAIL_SUBJECT, /* the sender */
    PHRASE_ANONYMOUS_MAIL_SUBJECT,
    PHRASE_COUNT,
};

enum { PHRASE_VALUES_MAX = 5 };

struct phrase_values {
    const char *texts[PHRASE_VALUES_MAX];
};

/* Appends UTF-8: French for the language "fr", and English for any other. */
void catalogue_write(struct writer *out, const char *language, enum phrase phrase,
                     struct phrase_values values);
#define CATALOGUE_WRITE(out, language, phrase, ...)                                                \
    catalogue_write(out, language, phrase, (struct phrase_values){ { __VA_ARGS__ } })

/* The explanation that goes with a TP-FCS. */
enum phrase catalogue_refusal(uint8_t fcs);
