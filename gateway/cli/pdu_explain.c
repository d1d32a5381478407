#include "gateway/cli/pdu_explain.h"

#include <stdlib.h>

#include "gateway/base/hex.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/describe.h"

enum { MTI_MASK = 0x03, MTI_SUBMIT = 0x01, UDHI = 0x40, FCS_MIN = 0x80, PI_MAX = 0x07 };

static const char *const KINDS[] = {
    [TPDU_DATA_FROM_PHONE] = "phone-data", [TPDU_DATA_FROM_CENTRE] = "centre-data",
    [TPDU_ACK_FROM_PHONE] = "phone-ack",   [TPDU_ACK_FROM_CENTRE] = "centre-ack",
    [TPDU_NACK_FROM_PHONE] = "phone-nack", [TPDU_NACK_FROM_CENTRE] = "centre-nack",
};

bool pdu_kind_exists(const char *kind)
{
    return text_index(KINDS, COUNT_OF(KINDS), kind) >= 0;
}

/* The decoder forgives much in a report, so this guess asks for a perfect one: otherwise a
 * damaged message could pass for a report. */
static bool reads_as_report(struct tpdu *out, struct reader in)
{
    if (in.left < 2 || (in.next[0] & ~UDHI) > MTI_SUBMIT)
        return false;
    bool from_centre = in.next[0] & MTI_SUBMIT, is_nack = in.next[1] >= FCS_MIN;
    size_t pi_at = is_nack ? 2 : 1;
    if (pi_at >= in.left || in.next[pi_at] > PI_MAX)
        return false;

    enum tpdu_context ack = from_centre ? TPDU_ACK_FROM_CENTRE : TPDU_ACK_FROM_PHONE;
    enum tpdu_context nack = from_centre ? TPDU_NACK_FROM_CENTRE : TPDU_NACK_FROM_PHONE;
    return !tpdu_decode(out, in.next, in.left, is_nack ? nack : ack, NULL) &&
           (!from_centre || out->scts.unix_s);
}

static enum smc_err decode(struct tpdu *out, struct reader in, const char *kind,
                           struct fault *fault)
{
    if (kind)
        return tpdu_decode(out, in.next, in.left,
                           (enum tpdu_context)text_index(KINDS, COUNT_OF(KINDS), kind), fault);
    bool is_submit = in.left && (in.next[0] & MTI_MASK) == MTI_SUBMIT;
    enum smc_err err = tpdu_decode(out, in.next, in.left,
                                   is_submit ? TPDU_DATA_FROM_PHONE : TPDU_DATA_FROM_CENTRE, fault);
    return err && !reads_as_report(out, in) ? err : SMC_OK;
}

static enum smc_err describe(json_t **out, struct reader in, const char *kind, bool has_centre,
                             struct fault *fault)
{
    struct address centre;
    struct tpdu tpdu;
    char text[ADDRESS_TEXT_SIZE + 1];

    enum smc_err err = has_centre ? address_decode_centre(&centre, &in, fault) : SMC_OK;
    if (!err)
        err = decode(&tpdu, in, kind, fault);
    if (err)
        return err;
    *out = tpdu_describe(&tpdu);
    if (has_centre)
        json_object_set_new(
            *out, "sca", centre.text[0] ? json_string(address_format(&centre, text)) : json_null());
    return SMC_OK;
}

/* The commonest mistake is to get --sca wrong. */
static void add_hint(const struct pdu_question *question, struct reader in, struct fault *fault)
{
    json_t *description = NULL;
    if (describe(&description, in, question->kind, !question->has_centre, NULL))
        return;
    json_decref(description);
    fault_describe(fault, fault->code, fault->field, "%s; it reads well %s --sca", fault->detail,
                   question->has_centre ? "without" : "with");
}

static void write_json_line(json_t *value, struct writer *out)
{
    char *line = memory_checked(json_dumps(value, 0));
    writer_format(out, "%s\n", line);
    free(line);
}

enum smc_err pdu_explain(const struct pdu_question *question, struct writer *out,
                         struct fault *fault)
{
    struct writer bytes = { 0 };
    json_t *description = NULL;

    enum smc_err err = hex_decode(question->hex, &bytes, fault);
    struct reader in = { bytes.bytes, bytes.len };
    if (!err) {
        err = describe(&description, in, question->kind, question->has_centre, fault);
        if (err)
            add_hint(question, in, fault);
        else if (question->json)
            write_json_line(description, out);
        else
            description_write(description, out);
    }
    json_decref(description);
    writer_free(&bytes);
    return err;
}
