#include "channels/link/p1/frames.h"

#include "gateway/base/text.h"

enum { REPORT_TEXT_SIZE = 2 * 160 + 1 }; /* no GSM septet takes more than two bytes of UTF-8 */

const char *p1_frame_name(const uint8_t *bytes, size_t len)
{
    static const char *const names[] = { "DATA", "ERROR", "EST", "REL", "ACK", "NACK" };
    if (len == 0 || bytes[0] < P1_DATA || bytes[0] > P1_NACK)
        return "UNKNOWN";
    return names[bytes[0] - P1_DATA];
}

static bool text_fits(const char *text, struct user_data *out)
{
    struct body body = { 0 }, gsm = { 0 };
    if (body_from_text(&body, text, strlen(text), &(struct body_options){ 0 }, NULL) != SMC_OK)
        return false;
    const struct body *best = body_to_gsm(&body, &gsm) ? &gsm : &body;
    bool fits = best->count == 1;
    if (fits)
        *out = best->parts[0];
    body_free(&body);
    body_free(&gsm);
    return fits;
}

/* A report has one TPDU and no header (STI 27 3.2.4), so a long text loses its end. */
static void set_report_text(struct tpdu *report, const char *text)
{
    char cut[REPORT_TEXT_SIZE];
    TEXT_COPY(cut, text);
    for (size_t len = strlen(cut); len && !report->has_user_data; len = strlen(cut)) {
        report->has_dcs = report->has_user_data = text_fits(cut, &report->user_data);
        text_copy(cut, len, text);
    }
}

static void set_status_text(struct tpdu *report, const struct body *body)
{
    report->has_user_data = body->count == 1;
    report->has_dcs |= report->has_user_data;
    struct writer text = { 0 };
    if (body->count > 1 && body_text(body, &text))
        set_report_text(report, writer_string(&text));
    writer_free(&text);
}

static enum smc_err tpdu_frame(uint8_t type, const struct tpdu *tpdu, struct frame *out,
                               struct fault *fault)
{
    uint8_t bytes[FRAME_PAYLOAD_MAX];
    struct writer payload = WRITER_OVER(bytes, sizeof bytes);
    enum smc_err err = tpdu_encode(tpdu, &payload, fault);
    if (err == SMC_OK)
        *out = frame_make(type, bytes, payload.len);
    return err;
}

size_t p1_unit_count(const struct link_message *message)
{
    if (message->raw_tpdu || message->head.type == TPDU_STATUS_REPORT || !message->body.count)
        return 1;
    return message->body.count;
}

enum smc_err p1_data_frame(const struct link_message *message, unsigned unit, struct frame *out,
                           struct fault *fault)
{
    if (message->raw_tpdu) {
        if (message->raw_tpdu_len > FRAME_PAYLOAD_MAX)
            return fault_set(fault, SMC_ERR_TOO_LONG, "tpdu", "a frame holds at most %d bytes",
                             FRAME_PAYLOAD_MAX);
        *out = frame_make(P1_DATA, message->raw_tpdu, message->raw_tpdu_len);
        return SMC_OK;
    }
    if (message->party_count != 1)
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "to", "Protocol 1 carries one address");

    struct tpdu tpdu = message->head;
    tpdu.address = message->parties[0].address;
    tpdu.user_data = message->body.count ? message->body.parts[unit] : (struct user_data){ 0 };
    if (tpdu.type == TPDU_SUBMIT)
        tpdu.mr = (uint8_t)(tpdu.mr + unit);
    else
        tpdu.more_waiting |= unit + 1 < p1_unit_count(message);
    if (tpdu.type == TPDU_STATUS_REPORT)
        set_status_text(&tpdu, &message->body);
    return tpdu_frame(P1_DATA, &tpdu, out, fault);
}

struct frame p1_report_frame(enum link_role role, const struct link_answer *answer)
{
    uint8_t type = answer->fcs ? P1_NACK : P1_ACK;
    struct tpdu report = { .type = TPDU_DELIVER_REPORT, .fcs = answer->fcs };
    if (role == LINK_CENTRE) {
        report.type = TPDU_SUBMIT_REPORT;
        report.scts = answer->stamp;
        /* Telephones do not read this stamp (STI 27 3.2.9), but it has to be a date. */
        if (!report.scts.unix_s)
            report.scts.unix_s = 946684800; /* 2000-01-01 */
        if (answer->text)
            set_report_text(&report, answer->text);
    }
    /* The bare frame still gives the verdict, should the report not be encodable. */
    struct frame frame = frame_make(type, NULL, 0);
    tpdu_frame(type, &report, &frame, NULL);
    return frame;
}

enum smc_err p1_read_data(enum link_role role, struct reader payload, struct link_message *out,
                          struct fault *fault)
{
    *out = (struct link_message){ .party_count = 1, .box = -1 };
    enum tpdu_context context = role == LINK_CENTRE ? TPDU_DATA_FROM_PHONE : TPDU_DATA_FROM_CENTRE;
    enum smc_err err = tpdu_decode(&out->head, payload.next, payload.left, context, fault);
    if (err != SMC_OK)
        return err;
    out->parties[0] = (struct link_party){ out->head.address, -1 };
    if (out->head.type != TPDU_STATUS_REPORT || out->head.has_user_data)
        out->body = (struct body){ &out->head.user_data, 1 };
    return SMC_OK;
}

uint8_t p1_read_refusal(struct reader payload, struct writer *text)
{
    struct tpdu report;
    if (tpdu_decode(&report, payload.next, payload.left, TPDU_NACK_FROM_CENTRE, NULL) == SMC_OK &&
        report.has_user_data)
        body_text(&(struct body){ &report.user_data, 1 }, text);
    return payload.left >= 2 && payload.next[1] ? payload.next[1] : FCS_UNSPECIFIED;
}
