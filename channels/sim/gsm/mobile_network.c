#include "channels/sim/gsm/mobile_network.h"

#include <stdlib.h>

#include "channels/sim/exchange.h"
#include "gateway/base/clock.h"
#include "gateway/base/hex.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/serial.h"
#include "gateway/sms/dialplan_address.h"

enum { CMS_UNASSIGNED = 1, CMS_CONGESTION = 42 };

/* Its messages are TPDUs, as in Protocol 1. */
const struct terminal mobile_terminal = { .kind = "mobile", .protocol = "gsm", .family = "p1" };

struct phone *mobile_network_find(struct mobile_network *network, const char *number)
{
    enum number_kind kind = dialplan_kind(&network->exchange->config->dialplan, number);
    if (kind != NUMBER_MOBILE && kind != NUMBER_FOREIGN &&
        !text_starts_with(number, MOBILE_DEMO_PREFIX))
        return NULL;
    for (size_t i = 0; i < network->mobile_count; i++)
        if (text_equal(network->mobiles[i]->number, number))
            return network->mobiles[i];
    if (network->mobile_count == MOBILES_MAX)
        return NULL;
    return network->mobiles[network->mobile_count++] =
               phone_new(network->exchange, &mobile_terminal, number);
}

static struct address address_of(const char *number)
{
    struct address address = { .type = ADDRESS_INTERNATIONAL };
    TEXT_COPY(address.text, number + 1);
    return address;
}

/* TS 23.040 3.2.2: no two messages for one mobile have the same stamp. */
static struct timestamp next_stamp(struct mobile_network *network)
{
    int64_t now_s = clock_wall_ms() / 1000;
    network->last_stamp_s = now_s > network->last_stamp_s ? now_s : network->last_stamp_s + 1;
    return (struct timestamp){ .unix_s = network->last_stamp_s };
}

static bool offer(struct mobile_network *network, const struct tpdu *tpdu)
{
    uint8_t bytes[TPDU_MAX];
    struct writer out = WRITER_OVER(bytes, sizeof bytes);
    return tpdu_encode(tpdu, &out, NULL) == SMC_OK &&
           gsm_memory_offer(network->modem, bytes, out.len, tpdu->type == TPDU_STATUS_REPORT);
}

/* The TP-ST of a text to a mobile in this state. This network tries only once. */
static uint8_t status_in(enum phone_state state)
{
    switch (state) {
    case PHONE_IDLE:
        return 0x00;
    case PHONE_BUSY:
        return 0x61;
    case PHONE_NO_ANSWER:
        return 0x62;
    case PHONE_REFUSES:
    case PHONE_NO_MODEM:
        return 0x41;
    default:
        return 0x65;
    }
}

static int on_submit(void *arg, const struct tpdu *submit)
{
    struct mobile_network *network = arg;
    struct number to;
    struct phone *mobile = NULL;
    if (!dialplan_from_address(&network->exchange->config->dialplan, &submit->address, NULL, &to,
                               NULL))
        mobile = mobile_network_find(network, to.text);
    if (!mobile || mobile->setting.state == PHONE_CONGESTED)
        return mobile ? CMS_CONGESTION : CMS_UNASSIGNED;

    struct timestamp now = { .unix_s = clock_wall_ms() / 1000 };
    struct user_data part = submit->user_data;
    struct link_message message = {
        .head = { .type = TPDU_DELIVER, .pid = submit->pid, .scts = now },
        .parties[0].address = address_of(MOBILE_SIM_NUMBER),
        .party_count = 1,
        .body = { &part, 1 },
    };
    uint8_t status = status_in(mobile->setting.state);
    if (status == 0)
        phone_receive(mobile, &message, 0);
    if (submit->status_report)
        offer(network, &(struct tpdu){ .type = TPDU_STATUS_REPORT,
                                       .mr = submit->mr,
                                       .address = submit->address,
                                       .scts = now,
                                       .discharged = now,
                                       .status = status });
    return 0;
}

static bool offer_text(struct mobile_network *network, struct phone *mobile,
                       const struct body *body)
{
    bool taken = true;
    for (size_t i = 0; i < body->count && taken; i++)
        taken = offer(network, &(struct tpdu){ .type = TPDU_DELIVER,
                                               .address = address_of(mobile->number),
                                               .scts = next_stamp(network),
                                               .user_data = body->parts[i] });
    return taken;
}

/* The bytes go to the SIM as they are, so that a test can send what no network should. */
static enum smc_err send_tpdu(struct mobile_network *network, const char *hex,
                              struct fields *fields, bool *taken)
{
    uint8_t bytes[UINT8_MAX];
    struct writer tpdu = WRITER_OVER(bytes, sizeof bytes);
    if (hex_decode(hex, &tpdu, NULL) != SMC_OK || tpdu.len == 0)
        fields_refuse(fields, "tpdu", "\"tpdu\" is 1 to %zu bytes in hexadecimal", sizeof bytes);
    enum smc_err err = fields_close(fields);
    *taken = !err && gsm_memory_offer(network->modem, bytes, tpdu.len, false);
    return err;
}

static enum smc_err send_text(struct mobile_network *network, struct phone *mobile,
                              struct fields *fields, bool *taken, struct fault *fault)
{
    struct number number;
    struct body body = { 0 };
    bool report;
    const char *to = fields_number(fields, "to", FIELD_OPTIONAL);
    const char *text = fields_text(fields, "text", FIELD_REQUIRED);
    if (fields_bool(fields, "report", &report) && report)
        fields_refuse(fields, "report", "a virtual mobile gets no reports");
    if (to && !text_equal(to, MOBILE_SIM_NUMBER) &&
        (dialplan_parse(&network->exchange->config->dialplan, to, NULL, &number, NULL) ||
         !text_equal(number.text, MOBILE_SIM_NUMBER)))
        fields_refuse(fields, "to", "a mobile reaches the centre only at its modem, %s",
                      MOBILE_SIM_NUMBER);
    enum smc_err err = fields_close(fields);
    if (!err)
        err = body_from_text(&body, text, strlen(text),
                             &(struct body_options){ .reference = mobile->next_mr++ }, fault);
    *taken = !err && offer_text(network, mobile, &body);
    body_free(&body);
    return err;
}

enum smc_err mobile_network_send(struct mobile_network *network, struct phone *mobile,
                                 struct fields *fields, json_t **answer, struct fault *fault)
{
    bool taken;
    const char *hex = fields_text(fields, "tpdu", FIELD_OPTIONAL);
    enum smc_err err = hex ? send_tpdu(network, hex, fields, &taken)
                           : send_text(network, mobile, fields, &taken, fault);
    if (err)
        return err;
    gsm_memory_fill(network->modem);
    *answer = json_pack("{s:b, s:n, s:s?}", "accepted", taken, "fcs", "reason",
                        taken ? NULL : "too many texts wait for the modem");
    return SMC_OK;
}

enum smc_err mobile_network_open(struct exchange *exchange, struct mobile_network **out,
                                 struct fault *fault)
{
    struct gsm_modem *modem;
    char *path = serial_path(exchange->config, exchange->config->sim.modem);
    enum smc_err err = gsm_modem_open(exchange->base, path, &modem, fault);
    free(path);
    if (err)
        return err;
    *out = MEMORY_NEW(struct mobile_network);
    (*out)->exchange = exchange;
    (*out)->modem = modem;
    modem->submit = on_submit;
    modem->arg = *out;
    return SMC_OK;
}

void mobile_network_free(struct mobile_network *network)
{
    if (!network)
        return;
    for (size_t i = 0; i < network->mobile_count; i++)
        phone_free(network->mobiles[i]);
    gsm_modem_free(network->modem);
    free(network);
}
