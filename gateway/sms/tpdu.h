/* tpdu.h - the TPDUs of TS 23.040 9.2.2, to and from bytes. No I/O and no heap. */
#pragma once
#include "gateway/base/writer.h"
#include "gateway/sms/address.h"
#include "gateway/sms/timestamp.h"
#include "gateway/sms/user_data.h"

enum { TPDU_MAX = 176 };

enum tpdu_type {
    TPDU_SUBMIT,
    TPDU_DELIVER,
    TPDU_STATUS_REPORT,
    TPDU_SUBMIT_REPORT,
    TPDU_DELIVER_REPORT,
};

/* TP-MTI alone does not tell the type: that depends on who sends it, and in which frame. */
enum tpdu_context {
    TPDU_DATA_FROM_PHONE,
    TPDU_DATA_FROM_CENTRE,
    TPDU_ACK_FROM_PHONE,
    TPDU_ACK_FROM_CENTRE,
    TPDU_NACK_FROM_PHONE,
    TPDU_NACK_FROM_CENTRE,
};

enum tpdu_fcs { /* STI 27 3.2.12, TS 23.040 9.2.3.22 */
                FCS_BAD_TPDU = 0xb0,
                FCS_NOT_SUBSCRIBED = 0xc1,
                FCS_SYSTEM_FAILURE = 0xc2,
                FCS_BAD_DESTINATION = 0xc3,
                FCS_DUPLICATE = 0xc5,
                FCS_STORAGE_FULL = 0xd0,
                FCS_MEMORY_EXCEEDED = 0xd3,
                FCS_UNSPECIFIED = 0xff,
};

enum validity_format { /* the values of TP-VPF */
                       VALIDITY_NONE,
                       VALIDITY_ENHANCED,
                       VALIDITY_RELATIVE,
                       VALIDITY_ABSOLUTE,
};

struct validity {
    enum validity_format format;
    uint8_t bytes[7];
};

/* Members that a type lacks are zero. */
struct tpdu {
    enum tpdu_type type;
    bool more_waiting; /* TP-MMS is 0 */
    bool reject_duplicates;
    bool reply_path;
    bool status_report; /* TP-SRR, TP-SRI or TP-SRQ */
    uint8_t mr;
    struct address address; /* TP-DA, TP-OA or TP-RA */
    uint8_t pid;
    struct validity validity;
    struct timestamp scts;
    struct timestamp discharged;
    uint8_t status; /* TP-ST */
    uint8_t fcs;    /* not 0: the NACK form of a report */
    /* TP-PI, in the three kinds of report. */
    bool has_pid, has_dcs, has_user_data;
    struct user_data user_data;
};

/* Faults name the field as the standard does ("TP-UDL"). A report may stop before TP-PI or
 * TP-SCTS, and its TP-MTI is not checked; its type and fcs are set even after a fault, since the
 * frame around it has already said yes or no. */
enum smc_err tpdu_decode(struct tpdu *out, const uint8_t *bytes, size_t len,
                         enum tpdu_context context, struct fault *fault);
enum smc_err tpdu_encode(const struct tpdu *tpdu, struct writer *out, struct fault *fault);

/* When the validity ends, for a message submitted at now_s; 0 when it sets no end. */
int64_t validity_end_s(const struct validity *validity, int64_t now_s);
/* Whether the sender wants one attempt and no other (9.2.3.12.3). */
bool validity_is_single_shot(const struct validity *validity);
/* The shortest relative period that is no less than `seconds`, or else the longest. */
struct validity validity_relative(int64_t seconds);
