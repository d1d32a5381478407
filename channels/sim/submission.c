#include "channels/sim/submission.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/hex.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/dialplan_address.h"

enum { TP_MTI_MASK = 0x03, TP_MTI_SUBMIT = 0x01, TP_RD = 0x04 };

/* A telephone sends whatever digits are keyed in: it is the centre that refuses a wrong number. */
static enum smc_err read_recipient(const struct config *config, const char *family,
                                   const char *typed, struct link_party *party, struct fault *fault)
{
    struct address *out = &party->address;
    struct number number;
    party->box = BOX_NONE;
    if (dialplan_parse(&config->dialplan, typed, "to", &number, NULL) == SMC_OK) {
        bool box_apart = !text_equal(family, "p1");
        *out =
            dialplan_to_address(&config->dialplan, number.text, box_apart ? BOX_NONE : number.box);
        party->box = box_apart ? number.box : BOX_NONE;
        return SMC_OK;
    }
    bool international = typed[0] == '+';
    size_t count = 0;
    *out = (struct address){ .type = international ? ADDRESS_INTERNATIONAL : ADDRESS_UNKNOWN };
    for (const char *key = typed + international; *key; key++) {
        if (strchr(" .-()", *key))
            continue;
        if (!strchr("0123456789*#", *key) || count == ADDRESS_DIGITS_MAX)
            return fault_set(fault, SMC_ERR_INVALID, "to",
                             "a telephone can key in only digits, * and #, and at most %d",
                             ADDRESS_DIGITS_MAX);
        out->text[count++] = *key;
    }
    return count ? SMC_OK : fault_set(fault, SMC_ERR_INVALID, "to", "the number has no digits");
}

/* Returns how many there are. */
static size_t take_recipients(struct fields *fields, const char *family,
                              const char *to[LINK_RECIPIENTS_MAX])
{
    if (!text_equal(family, "ydt") || !json_is_array(json_object_get(fields->object, "to"))) {
        to[0] = fields_number(fields, "to", FIELD_REQUIRED);
        return 1;
    }
    const json_t *list = fields_array(fields, "to", FIELD_REQUIRED);
    size_t count = 0;
    while (count < LINK_RECIPIENTS_MAX &&
           (to[count] = json_string_value(json_array_get(list, count))))
        count++;
    if (count == 0 || count < json_array_size(list))
        fields_refuse(fields, "to", "\"to\" holds 1 to %d numbers, in quotes", LINK_RECIPIENTS_MAX);
    return count;
}

static enum smc_err read_text(struct fields *fields, const struct config *config,
                              const char *family, uint8_t *mr, struct link_message *message,
                              struct fault *fault)
{
    const char *to[LINK_RECIPIENTS_MAX];
    size_t count = message->party_count = take_recipients(fields, family, to);
    const char *text = fields_text(fields, "text", FIELD_REQUIRED);
    int64_t pid = 0;
    fields_bool(fields, "report", &message->head.status_report);
    fields_int(fields, "pid", 0, UINT8_MAX, &pid);

    enum smc_err err = fields_close(fields);
    for (size_t i = 0; i < count && !err; i++)
        err = read_recipient(config, family, to[i], &message->parties[i], fault);
    if (!err)
        err = body_from_text(&message->body, text, strlen(text),
                             &(struct body_options){ .reference = *mr }, fault);
    if (err)
        return err;
    message->head.pid = (uint8_t)pid;
    message->head.mr = *mr;
    *mr = (uint8_t)(*mr + message->body.count);
    return SMC_OK;
}

static enum smc_err read_tpdu(struct fields *fields, const char *hex, struct submission *submission)
{
    struct writer bytes = WRITER_OVER(submission->tpdu, sizeof submission->tpdu);
    struct fault bad_hex;

    if (hex_decode(hex, &bytes, &bad_hex) != SMC_OK && !bytes.overflowed)
        fields_refuse(fields, "tpdu", "%s", bad_hex.detail);
    if (bytes.overflowed)
        fields_refuse(fields, "tpdu", "a frame holds at most %d bytes", SUBMISSION_TPDU_MAX);
    submission->message.raw_tpdu = submission->tpdu;
    submission->message.raw_tpdu_len = bytes.len;
    return fields_close(fields);
}

/* What any call of a telephone's has. */
static struct submission *read_call(struct fields *fields)
{
    struct submission *submission = MEMORY_NEW(struct submission);
    int64_t box = -1;
    fields_int(fields, "box", 0, 9, &box);
    fields_bool(fields, "withheld", &submission->withheld);
    fields_bool(fields, "anonymous", &submission->anonymous);
    submission->message.box = (int)box;
    submission->message.head.type = TPDU_SUBMIT;
    const char *centre = fields_text(fields, "centre", FIELD_OPTIONAL);
    if (centre && (centre[strspn(centre, "0123456789")] || !TEXT_COPY(submission->centre, centre)))
        fields_refuse(fields, "centre", "\"centre\" is up to %d digits", ADDRESS_DIGITS_MAX);
    return submission;
}

static enum smc_err hand_over(struct submission *submission, enum smc_err err,
                              struct submission **out)
{
    if (err)
        submission_free(submission);
    else
        *out = submission;
    return err;
}

enum smc_err submission_read(struct fields *fields, const struct config *config, const char *family,
                             uint8_t *mr, struct submission **out, struct fault *fault)
{
    struct submission *submission = read_call(fields);
    const char *hex = fields_text(fields, "tpdu", FIELD_OPTIONAL);
    enum smc_err err = hex ? read_tpdu(fields, hex, submission)
                           : read_text(fields, config, family, mr, &submission->message, fault);
    return hand_over(submission, err, out);
}

enum smc_err submission_read_service(struct fields *fields, struct submission **out)
{
    struct submission *submission = read_call(fields);
    submission->script = script_read(fields);
    return hand_over(submission, fields_close(fields), out);
}

void submission_free(struct submission *submission)
{
    body_free(&submission->message.body);
    script_free(submission->script);
    free(submission);
}

/* STI 27 3.2.14: the next try carries TP-RD, so that the centre does not store a copy. */
static void doubt(struct submission *submission)
{
    submission->in_doubt = true;
    submission->message.head.reject_duplicates = true;
    if ((submission->tpdu[0] & TP_MTI_MASK) == TP_MTI_SUBMIT)
        submission->tpdu[0] |= TP_RD;
}

void submission_note_report(struct submission *submission, const struct link_report *report)
{
    struct link_message *message = &submission->message;
    bool stored_before = submission->in_doubt && report->fcs == FCS_DUPLICATE &&
                         report->units_done == message->units_done;

    submission->reported = true;
    submission->in_doubt = false;
    message->head.reject_duplicates = false;
    message->units_done = report->units_done + stored_before;
    TEXT_COPY(submission->detail, report->detail && !stored_before ? report->detail : "");
    if (stored_before) {
        if (message->units_done >= message->body.count)
            submission->result = SUBMISSION_ACCEPTED;
        return;
    }
    switch (report->result) {
    case LINK_DELIVERED:
        submission->result = SUBMISSION_ACCEPTED;
        break;
    case LINK_REFUSED:
    case LINK_MEMORY_FULL:
        submission->result = SUBMISSION_REFUSED;
        submission->fcs = report->fcs;
        break;
    case LINK_UNSUITABLE:
        submission->result = SUBMISSION_FAILED;
        break;
    case LINK_INTERRUPTED:
        submission->failures++;
        doubt(submission);
        break;
    case LINK_POSTPONED:
        break;
    }
}

void submission_note_call_end(struct submission *submission, enum call_cause cause, bool connected,
                              int attempts)
{
    bool reported = submission->reported;
    submission->reported = false;
    if (!connected && cause == CALL_PORT_DOWN)
        return; /* the call never left the exchange */

    submission->calls++;
    if (submission->script && json_array_size(submission->script->dialogue) > 0) {
        submission->result = SUBMISSION_ACCEPTED;
    } else if (!reported) {
        submission->failures++;
        if (connected)
            TEXT_COPY(submission->detail, "the centre's modem was not heard");
        else
            TEXT_FORMAT(submission->detail, "the call was not connected: %s",
                        call_cause_name(cause));
    }
    if (submission->result == SUBMISSION_UNDER_WAY && submission->failures >= attempts)
        submission->result = SUBMISSION_FAILED;
}
