#include "gateway/cli/pdu_build.h"

#include "gateway/sms/dialplan_address.h"
#include "gateway/sms/tpdu.h"

enum { DCS_FLASH = 0x10 }; /* class 0 */

/* AT+CMGS takes the TPDU's length, which leaves the centre's address out (TS 27.005 3.5.1). */
static void write_part(const struct writer *pdu, size_t centre_len, bool json, struct writer *out)
{
    size_t tpdu_len = pdu->len - centre_len;
    writer_format(out, json ? "{\"length\": %zu, \"pdu\": \"" : "AT+CMGS=%zu\n", tpdu_len);
    for (size_t i = 0; i < pdu->len; i++)
        writer_format(out, "%02X", pdu->bytes[i]);
    writer_text(out, json ? "\"}\n" : "\n");
}

static enum smc_err write_parts(const struct pdu_order *order, const struct address *centre,
                                struct tpdu *submit, const struct body *body, struct writer *out,
                                struct fault *fault)
{
    struct writer pdu = { 0 };
    enum smc_err err = address_encode_centre(centre, &pdu, fault);
    size_t centre_len = pdu.len;

    for (size_t i = 0; !err && i < body->count; i++) {
        submit->user_data = body->parts[i];
        if (order->flash)
            submit->user_data.dcs |= DCS_FLASH;
        pdu.len = centre_len;
        err = tpdu_encode(submit, &pdu, fault);
        if (!err)
            write_part(&pdu, centre_len, order->json, out);
    }
    writer_free(&pdu);
    return err;
}

enum smc_err pdu_build(const struct pdu_order *order, struct writer *out, struct fault *fault)
{
    struct tpdu submit = { .type = TPDU_SUBMIT, .status_report = order->status_report };
    struct address centre = { 0 };
    struct body body = { 0 };

    if (order->valid_for_s)
        submit.validity = validity_relative(order->valid_for_s);
    enum smc_err err = dialplan_as_typed(order->to, "--to", &submit.address, fault);
    if (!err && order->centre)
        err = dialplan_as_typed(order->centre, "--centre", &centre, fault);
    if (!err)
        err = body_from_text(&body, order->text, strlen(order->text), &order->options, fault);
    if (!err)
        err = write_parts(order, &centre, &submit, &body, out, fault);
    body_free(&body);
    return err;
}
