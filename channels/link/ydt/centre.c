/* centre.c - the centre's transport layer in YD/T 1248.2 (6.3). The centre leads every call: it
 * delivers when it called, and otherwise asks what the telephone wants. */
#include <stdlib.h>

#include "channels/link/class.h"
#include "channels/link/outbox.h"
#include "channels/link/ydt/downlink.h"
#include "channels/link/ydt/prompts.h"
#include "channels/link/ydt/texts.h"
#include "gateway/base/memory.h"
#include "gateway/locale/catalogue.h"

enum centre_state {
    QUERYING,
    COLLECTING,  /* SMS_MO is out */
    WAIT_ANSWER, /* from the host */
    TELLING,     /* what became of the upload */
    WAIT_PROMPT, /* from the host */
    PROMPTING,
    DELIVERING,
    LEAVING, /* the last notice is out */
    CLOSED,
};

struct centre {
    struct link link;
    struct link_setup setup;
    const struct config_ydt *settings;
    struct downlink downlink;
    enum centre_state state;
    struct outbox outbox;
    struct plain_units units;
    int uploads;
    enum link_prompt_kind prompt_kind;
    size_t option_count;
};

static void command(struct centre *centre, struct ydt_packet packet, enum centre_state state)
{
    centre->state = state;
    downlink_command(&centre->downlink, &packet);
}

static void deliver_next_unit(struct centre *centre)
{
    struct outbox *outbox = &centre->outbox;
    const char *charset = centre->settings->charset;
    while (outbox_fill_plain(outbox, &centre->units, charset, YDT_TEXT_MAX,
                             YDT_SUBSCRIPTION_TEXT_MAX)) {
        struct ydt_packet mt;
        struct fault fault;
        struct reader text = plain_unit(&centre->units, outbox->units_done);
        if (ydt_write_mt(outbox->message, text, charset, &mt, &fault) != SMC_OK) {
            outbox_settle(outbox, LINK_UNSUITABLE, 0, fault.detail);
        } else if (outbox_postpone(outbox, duplex_has_room(&centre->downlink.duplex, mt.len))) {
            break;
        } else {
            command(centre, mt, DELIVERING);
            return;
        }
    }
    downlink_close(&centre->downlink);
}

static void on_delivery_result(struct centre *centre, uint8_t code)
{
    struct outbox *outbox = &centre->outbox;
    if (code == YDT_SUCCESS)
        outbox_advance(outbox, centre->units.count);
    else if (code == YDT_MEMORY_OVERFLOW)
        outbox_refuse(outbox, FCS_STORAGE_FULL, ydt_code_text(code));
    else if (code <= YDT_UNKNOWN_STATUS || code == YDT_MEMORY_NOTEXIST)
        outbox_settle(outbox, LINK_UNSUITABLE, 0, ydt_code_text(code));
    else
        outbox_refuse(outbox, FCS_UNSPECIFIED, ydt_code_text(code));
    deliver_next_unit(centre);
}

/* Shows the text, or else the configured one, or else nothing. */
static void tell(struct centre *centre, bool accepted, const char *text, enum centre_state state)
{
    const struct config_ydt *settings = centre->settings;
    const char *texts[] = {
        text, catalogue_ydt_notice(settings, accepted ? PHRASE_YDT_ACCEPTED : PHRASE_YDT_REFUSED),
        ""
    };
    struct link_prompt notice = { .notice = accepted ? LINK_NOTICE_PASSING : LINK_NOTICE_TIMED };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct ydt_packet output;
        notice.text = texts[i];
        if (notice.text && ydt_write_prompt(&notice, settings->charset, &output, NULL) == SMC_OK) {
            command(centre, output, state);
            return;
        }
    }
}

static void collect(struct centre *centre)
{
    if (centre->uploads++ < centre->settings->max_uploads)
        command(centre, ydt_mo_command(), COLLECTING);
    else
        downlink_close(&centre->downlink);
}

/* The standard has no acknowledgement of an upload, so a notice stands for one. It also lets a
 * DTMF telephone, which has no sequence numbers, tell the next SMS_MO from a retransmission. */
static void centre_answer(struct link *link, const struct link_answer *answer)
{
    struct centre *centre = CONTAINER_OF(link, struct centre, link);
    if (centre->state == WAIT_ANSWER)
        tell(centre, answer->fcs == 0, answer->text, TELLING);
}

static void on_upload(struct centre *centre, struct reader upload)
{
    struct ydt_text text;
    struct fault fault;
    centre->state = WAIT_ANSWER;
    if (ydt_read_upload(upload, &text, &fault) == SMC_OK) {
        text.message.head.mr = (uint8_t)centre->uploads;
        centre->setup.host->received(centre->setup.arg, &text.message);
    } else {
        tell(centre, false, fault.detail, TELLING);
    }
    ydt_text_free(&text);
}

static void on_service_code(struct centre *centre, uint32_t service_code)
{
    const struct link_host *host = centre->setup.host;
    if (service_code == LINK_SERVICE_TEXTS) {
        collect(centre);
    } else if (host->requested) {
        centre->state = WAIT_PROMPT;
        host->requested(centre->setup.arg, service_code);
    } else {
        tell(centre, false, NULL, LEAVING);
    }
}

static enum smc_err centre_prompt(struct link *link, const struct link_prompt *prompt,
                                  struct fault *fault)
{
    struct centre *centre = CONTAINER_OF(link, struct centre, link);
    if (centre->state != WAIT_PROMPT)
        return fault_set(fault, SMC_ERR_CONFLICT, NULL, "the call awaits no prompt");
    if (!prompt) {
        deliver_next_unit(centre);
        return SMC_OK;
    }
    struct ydt_packet packet;
    enum smc_err err = ydt_write_prompt(prompt, centre->settings->charset, &packet, fault);
    if (err != SMC_OK)
        return err;
    centre->prompt_kind = prompt->kind;
    centre->option_count = prompt->option_count;
    command(centre, packet, PROMPTING);
    return SMC_OK;
}

static void on_reply(struct centre *centre, const struct ydt_packet *response)
{
    struct writer text = { 0 };
    struct link_reply reply =
        ydt_read_reply(centre->prompt_kind, centre->option_count, response, &text);
    centre->state = WAIT_PROMPT;
    if (centre->setup.host->replied)
        centre->setup.host->replied(centre->setup.arg, &reply);
    else
        deliver_next_unit(centre);
    writer_free(&text);
}

static void on_responded(void *arg, const struct ydt_packet *response)
{
    struct centre *centre = arg;
    struct reader rest = ydt_reader(response);
    uint8_t code = YDT_SUCCESS;
    uint32_t service_code;
    reader_u8(&rest, &code);
    if (centre->state == DELIVERING)
        on_delivery_result(centre, code);
    else if (centre->state == PROMPTING)
        on_reply(centre, response);
    else if (centre->state == TELLING)
        collect(centre);
    else if (centre->state == COLLECTING && code == YDT_SUCCESS && reader_unpadded(rest).left)
        on_upload(centre, rest);
    else if (centre->state == QUERYING && code == YDT_SUCCESS && reader_be32(&rest, &service_code))
        on_service_code(centre, service_code);
    else
        downlink_close(&centre->downlink);
}

static void on_connected(void *arg)
{
    struct centre *centre = arg;
    if (centre->setup.calling)
        deliver_next_unit(centre);
    else
        command(centre, ydt_command(YDT_QUERY, NULL, 0), QUERYING);
}

static void on_closed(void *arg, enum link_end end)
{
    struct centre *centre = arg;
    centre->state = CLOSED;
    outbox_interrupt(&centre->outbox, end);
}

static enum smc_err centre_check(const struct config *config, const struct link_message *message,
                                 struct fault *fault)
{
    struct plain_units units = { 0 };
    struct ydt_packet mt;
    enum smc_err err = plain_split(&units, message, config->ydt.charset, YDT_TEXT_MAX, fault);
    if (err == SMC_OK)
        err = ydt_write_mt(message, plain_unit(&units, 0), config->ydt.charset, &mt, fault);
    plain_units_free(&units);
    return err;
}

static struct link *centre_create(const struct link_setup *setup)
{
    static const struct downlink_ops ops = { on_connected, on_responded, on_closed };
    if (setup->role != LINK_CENTRE)
        return NULL;
    struct centre *centre = MEMORY_NEW(struct centre);
    centre->setup = *setup;
    centre->settings = &setup->config->ydt;
    centre->outbox.setup = &centre->setup;
    downlink_init(&centre->downlink, &centre->setup, &ops, centre);
    return &centre->link;
}

static void centre_destroy(struct link *link)
{
    struct centre *centre = CONTAINER_OF(link, struct centre, link);
    duplex_free(&centre->downlink.duplex);
    plain_units_free(&centre->units);
    free(centre);
}

static enum link_end centre_step(struct link *link, const int16_t *in, int16_t *out, size_t count)
{
    return duplex_step(&CONTAINER_OF(link, struct centre, link)->downlink.duplex, in, out, count,
                       link->block_lost);
}

static void centre_key(struct link *link, char key)
{
    downlink_key(&CONTAINER_OF(link, struct centre, link)->downlink, key);
}

static void centre_hang_up(struct link *link)
{
    on_closed(CONTAINER_OF(link, struct centre, link), LINK_RUNNING);
}

static const char *centre_protocol(const struct link *link)
{
    return CONTAINER_OF(link, struct centre, link)->downlink.dtmf_uplink ? "ydt-dtmf" : "ydt-fsk";
}

#define CENTRE_CLASS(known_as)                                                                     \
    {                                                                                              \
        .name = (known_as), .create = centre_create, .destroy = centre_destroy,                    \
        .step = centre_step, .hang_up = centre_hang_up, .answer = centre_answer,                   \
        .check = centre_check, .key = centre_key, .prompt = centre_prompt,                         \
        .protocol = centre_protocol                                                                \
    }

const struct link_class ydt_fsk_centre_class = CENTRE_CLASS("ydt-fsk");
const struct link_class ydt_dtmf_centre_class = CENTRE_CLASS("ydt-dtmf");
