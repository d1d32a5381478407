#include "northbound/modem/pdu.h"

#include "gateway/base/hex.h"
#include "gateway/base/text.h"

enum { CENTRE_ADDRESS_MAX = 12, MTI_MASK = 0x03, MTI_DELIVER = 0x00, SIM_PADDING = 0xff };

/* The centre stamps its own time on a text, so a network's impossible one must not cost it. */
static void clear_time_stamp(uint8_t *tpdu, size_t len)
{
    if (len < 2 || (tpdu[0] & MTI_MASK) != MTI_DELIVER)
        return;
    size_t at = 1 + 2 + ((size_t)tpdu[1] + 1) / 2 + 2; /* past TP-OA, TP-PID and TP-DCS */
    if (at + TIMESTAMP_LEN <= len)
        memset(tpdu + at, 0, TIMESTAMP_LEN);
}

enum smc_err modem_pdu_decode(const char *hex, int tpdu_len, struct tpdu *out, struct fault *fault)
{
    uint8_t bytes[CENTRE_ADDRESS_MAX + TPDU_MAX];
    struct writer all = WRITER_OVER(bytes, sizeof bytes);
    *out = (struct tpdu){ 0 };

    if (hex_decode(hex, &all, NULL) != SMC_OK || all.len == 0)
        return fault_set(fault, SMC_ERR_INVALID, "PDU",
                         "the PDU is not 1 to %zu octets in hexadecimal", sizeof bytes);

    /* Some modems leave out the service centre's address, which the length then shows. */
    size_t start = (int)all.len == tpdu_len ? 0 : 1 + (size_t)bytes[0];
    if (start >= all.len)
        return fault_set(fault, SMC_ERR_TRUNCATED, "PDU", "the PDU ends before its TPDU");
    uint8_t *tpdu = bytes + start;
    size_t len = all.len - start;
    clear_time_stamp(tpdu, len);
    /* Others give the SIM's whole record, which is filled up with 0xFF (TS 31.102 4.2.25). */
    enum smc_err err = tpdu_decode(out, tpdu, len, TPDU_DATA_FROM_CENTRE, fault);
    while (err && len > 1 && tpdu[len - 1] == SIM_PADDING)
        err = tpdu_decode(out, tpdu, --len, TPDU_DATA_FROM_CENTRE, fault);
    return err;
}

/* TS 23.040 9.2.3.15 */
enum cause modem_pdu_report_cause(uint8_t status)
{
    switch (status) {
    case 0x02:
        return CAUSE_REPLACED;
    case 0x41:
    case 0x45:
        return CAUSE_INCOMPATIBLE;
    case 0x43:
        return CAUSE_UNASSIGNED;
    case 0x46:
        return CAUSE_EXPIRED;
    case 0x61:
        return CAUSE_BUSY;
    case 0x62:
        return CAUSE_NO_ANSWER;
    default:
        return status < 0x20 ? CAUSE_DELIVERED : status < 0x40 ? CAUSE_NONE : CAUSE_UNREACHABLE;
    }
}

enum smc_err modem_pdu_encode(const char *recipient, uint8_t pid, const struct user_data *part,
                              int64_t valid_for_s, bool wants_report, struct writer *out,
                              struct fault *fault)
{
    bool international = *recipient == '+';
    struct tpdu submit = {
        .type = TPDU_SUBMIT,
        .status_report = wants_report,
        .address.type = international ? ADDRESS_INTERNATIONAL : ADDRESS_UNKNOWN,
        .pid = pid,
        .validity = validity_relative(valid_for_s),
        .user_data = *part,
    };
    TEXT_COPY(submit.address.text, recipient + international);
    return tpdu_encode(&submit, out, fault);
}
