/* phone.c - the telephone's transport layer in YD/T 1248.2 (6.3): it only obeys commands. */
#include <stdlib.h>

#include "channels/link/class.h"
#include "channels/link/outbox.h"
#include "channels/link/ydt/prompts.h"
#include "channels/link/ydt/texts.h"
#include "channels/link/ydt/uplink.h"
#include "gateway/base/memory.h"

enum phone_state {
    READY,
    UPLOADED,    /* and not yet told what became of it */
    WAIT_ANSWER, /* from the host */
    WAIT_REPLY,  /* from the host */
};

struct phone {
    struct link link;
    struct link_setup setup;
    const char *charset;
    struct uplink uplink;
    enum phone_state state;
    bool host_owes_answer; /* perhaps for a command that the centre has gone on from */
    struct outbox outbox;
    struct plain_units units;
    enum link_prompt_kind prompt_kind;
};

static void respond(struct phone *phone, struct ydt_packet response)
{
    phone->state = READY;
    uplink_respond(&phone->uplink, &response);
}

static void respond_code(struct phone *phone, enum ydt_code code)
{
    respond(phone, (struct ydt_packet){ { (uint8_t)code }, 1 });
}

static void on_query(struct phone *phone)
{
    struct ydt_packet response = { .len = 0 };
    struct writer out = YDT_WRITER(&response);
    writer_u8(&out, YDT_SUCCESS);
    writer_be32(&out, phone->setup.on_demand ? phone->setup.service_code : LINK_SERVICE_TEXTS);
    response.len = out.len;
    respond(phone, response);
}

static void phone_answer(struct link *link, const struct link_answer *answer)
{
    struct phone *phone = CONTAINER_OF(link, struct phone, link);
    bool full = fcs_means_full(answer->fcs);
    phone->host_owes_answer = false;
    if (phone->state == WAIT_ANSWER)
        respond_code(phone, !answer->fcs ? YDT_SUCCESS
                            : full       ? YDT_MEMORY_OVERFLOW
                                         : YDT_OTHER_ERROR);
}

static void on_mt(struct phone *phone, struct reader parameters)
{
    struct ydt_text text;
    enum ydt_code code = ydt_read_mt(parameters, &text, NULL);
    if (code == YDT_SUCCESS && phone->host_owes_answer)
        code = YDT_OTHER_ERROR;
    if (code == YDT_SUCCESS) {
        phone->state = WAIT_ANSWER;
        phone->host_owes_answer = true;
        phone->setup.host->received(phone->setup.arg, &text.message);
    } else {
        respond_code(phone, code);
    }
    ydt_text_free(&text);
}

/* Until a notice says what became of a unit, each SMS_MO gets the same one. */
static void on_mo(struct phone *phone, struct reader parameters)
{
    struct outbox *outbox = &phone->outbox;
    enum ydt_code code = ydt_read_mo(parameters, NULL);
    while (code == YDT_SUCCESS &&
           outbox_fill_plain(outbox, &phone->units, phone->charset, YDT_TEXT_MAX, YDT_TEXT_MAX)) {
        struct ydt_packet upload;
        struct fault fault;
        struct reader text = plain_unit(&phone->units, outbox->units_done);
        if (ydt_write_upload(outbox->message, text, &upload, &fault) == SMC_OK) {
            respond(phone, upload);
            phone->state = UPLOADED;
            return;
        }
        outbox_settle(outbox, LINK_UNSUITABLE, 0, fault.detail);
    }
    respond_code(phone, code);
}

static void phone_reply(struct link *link, const struct link_reply *reply)
{
    struct phone *phone = CONTAINER_OF(link, struct phone, link);
    if (phone->state != WAIT_REPLY)
        return;
    phone->state = READY;
    if (reply)
        respond(phone, ydt_write_reply(phone->prompt_kind, reply, phone->charset));
    else
        uplink_finish(&phone->uplink, &(struct ydt_packet){ .len = 0 });
}

static void on_prompt(struct phone *phone, const struct link_prompt *prompt)
{
    const struct link_host *host = phone->setup.host;
    bool notice = prompt->kind == LINK_PROMPT_NOTICE;
    bool passing = notice && prompt->notice == LINK_NOTICE_PASSING;
    bool about_upload = notice && phone->state == UPLOADED;
    bool for_host = host->prompted && !about_upload;
    if (about_upload && passing)
        outbox_advance(&phone->outbox, phone->units.count);
    else if (about_upload)
        outbox_refuse(&phone->outbox, FCS_UNSPECIFIED, prompt->text);

    phone->prompt_kind = prompt->kind;
    if (passing)
        respond_code(phone, YDT_SUCCESS);
    else if (for_host)
        phone->state = WAIT_REPLY;
    else if (notice)
        respond(phone, ydt_write_reply(prompt->kind, &(struct link_reply){ 0 }, phone->charset));
    else
        respond_code(phone, YDT_UNKNOWN_CMD);
    if (for_host)
        host->prompted(phone->setup.arg, prompt);
}

static void on_screen(struct phone *phone, const struct ydt_packet *command)
{
    struct ydt_prompt prompt;
    enum ydt_code code = ydt_read_prompt(command, &prompt, NULL);
    if (code == YDT_SUCCESS)
        on_prompt(phone, &prompt.prompt);
    else
        respond_code(phone, code);
    ydt_prompt_free(&prompt);
}

static void on_commanded(void *arg, const struct ydt_packet *command)
{
    struct phone *phone = arg;
    struct reader parameters;
    uint8_t type = command->bytes[0];
    if (!ydt_parameters(command, &parameters))
        respond_code(phone, YDT_OTHER_ERROR);
    else if (type == YDT_QUERY)
        on_query(phone);
    else if (type == YDT_MT)
        on_mt(phone, parameters);
    else if (type == YDT_MO)
        on_mo(phone, parameters);
    else if (type == YDT_MOD || type == YDT_OUTPUT)
        on_screen(phone, command);
    else if (type != YDT_STATE)
        respond_code(phone, YDT_UNKNOWN_CMD);
    else if (parameters.left != 1 || parameters.next[0] != 0)
        respond_code(phone, YDT_UNKNOWN_STATUS);
    else
        uplink_finish(&phone->uplink, &(struct ydt_packet){ { YDT_SUCCESS }, 1 });
}

static void on_closed(void *arg, enum link_end end)
{
    struct phone *phone = arg;
    phone->state = READY;
    outbox_interrupt(&phone->outbox, end);
}

static struct link *phone_create(const struct link_setup *setup, bool dtmf)
{
    static const struct uplink_ops ops = { on_commanded, on_closed };
    if (setup->role != LINK_PHONE)
        return NULL;
    struct phone *phone = MEMORY_NEW(struct phone);
    phone->setup = *setup;
    phone->charset = setup->config->ydt.charset;
    phone->outbox.setup = &phone->setup;
    uplink_init(&phone->uplink, &phone->setup, dtmf, &ops, phone);
    return &phone->link;
}

static struct link *fsk_phone_create(const struct link_setup *setup)
{
    return phone_create(setup, false);
}

static struct link *dtmf_phone_create(const struct link_setup *setup)
{
    return phone_create(setup, true);
}

static void phone_destroy(struct link *link)
{
    struct phone *phone = CONTAINER_OF(link, struct phone, link);
    duplex_free(&phone->uplink.duplex);
    plain_units_free(&phone->units);
    free(phone);
}

static enum link_end phone_step(struct link *link, const int16_t *in, int16_t *out, size_t count)
{
    return duplex_step(&CONTAINER_OF(link, struct phone, link)->uplink.duplex, in, out, count,
                       link->block_lost);
}

static void phone_hang_up(struct link *link)
{
    on_closed(CONTAINER_OF(link, struct phone, link), LINK_RUNNING);
}

#define PHONE_CLASS(protocol, constructor)                                                         \
    {                                                                                              \
        .name = (protocol), .create = (constructor), .destroy = phone_destroy, .step = phone_step, \
        .hang_up = phone_hang_up, .answer = phone_answer, .reply = phone_reply                     \
    }

const struct link_class ydt_fsk_phone_class = PHONE_CLASS("ydt-fsk", fsk_phone_create);
const struct link_class ydt_dtmf_phone_class = PHONE_CLASS("ydt-dtmf", dtmf_phone_create);
