/* text_session.c - an SMS telephone's modem: the host of a link in the telephone's role. */
#include <stdlib.h>

#include "channels/sim/exchange.h"
#include "gateway/base/memory.h"

struct text_session {
    struct session session;
    struct phone *phone;
    struct link *link;
    int box;
    struct submission *submission; /* on a call that we made */
    bool offered;
};

static const struct link_message *on_next(void *arg)
{
    struct text_session *text = arg;
    if (!text->submission || text->offered)
        return NULL;
    text->offered = true;
    return &text->submission->message;
}

static void on_sent(void *arg, const struct link_report *report)
{
    struct text_session *text = arg;
    submission_note_report(text->submission, report);
}

static bool has_ucs2(const struct body *body)
{
    for (size_t i = 0; i < body->count; i++)
        if (dcs_alphabet(body->parts[i].dcs) == ALPHABET_UCS2)
            return true;
    return false;
}

/* A telephone has two causes to give (STI 27 3.2.12). 0 accepts. */
static uint8_t refusal(const struct phone *phone, const struct link_message *message)
{
    const struct phone_setting *setting = &phone->setting;
    if (setting->state == PHONE_MEMORY_FULL)
        return FCS_STORAGE_FULL;
    bool refused = setting->state == PHONE_REFUSES ||
                   (setting->refuses_reports && message->head.type == TPDU_STATUS_REPORT) ||
                   (phone->terminal->gsm_only && has_ucs2(&message->body));
    return refused ? FCS_UNSPECIFIED : 0;
}

static void on_received(void *arg, const struct link_message *message)
{
    struct text_session *text = arg;
    uint8_t fcs = refusal(text->phone, message);
    if (!fcs)
        phone_receive(text->phone, message, message->box >= 0 ? message->box : text->box);
    link_answer(text->link, &(struct link_answer){ .fcs = fcs });
}

static void reply_to_prompt(struct text_session *text)
{
    struct link_reply reply;
    bool stays = script_reply(text->submission->script, &reply);
    link_reply(text->link, stays ? &reply : NULL);
}

/* Simulated time stands still while the user thinks. */
static void on_prompted(void *arg, const struct link_prompt *prompt)
{
    struct text_session *text = arg;
    script_show(text->submission->script, prompt);
    if (!script_waits(text->submission->script)) {
        reply_to_prompt(text);
        return;
    }
    call_hold(text->phone->call, true);
    text->submission->waits(text->submission);
}

void text_session_answer(struct session *session, json_t *answer)
{
    struct text_session *text = CONTAINER_OF(session, struct text_session, session);
    script_add(text->submission->script, answer);
    reply_to_prompt(text);
    call_hold(text->phone->call, false);
}

static void on_frame(void *arg, const struct link_frame *frame)
{
    struct text_session *text = arg;
    recording_add_frame(text->phone->recording, frame);
}

static bool step(struct session *session, const int16_t *in, int16_t *out)
{
    struct text_session *text = CONTAINER_OF(session, struct text_session, session);
    return link_step(text->link, in, out, DRIVER_BLOCK_SAMPLES) == LINK_RUNNING;
}

static void key(struct session *session, char pressed)
{
    link_key(CONTAINER_OF(session, struct text_session, session)->link, pressed);
}

static void finish(struct session *session)
{
    struct text_session *text = CONTAINER_OF(session, struct text_session, session);
    link_hang_up(text->link);
    link_free(text->link);
    free(text);
}

static struct session *start(struct phone *phone, int box, struct submission *submission)
{
    static const struct link_host host = {
        .next = on_next, .sent = on_sent, .received = on_received, .frame = on_frame
    };
    static const struct link_host service_host = { .received = on_received,
                                                   .frame = on_frame,
                                                   .prompted = on_prompted };
    const struct script *script = submission ? submission->script : NULL;
    struct text_session *text = MEMORY_NEW(struct text_session);
    *text = (struct text_session){
        .session = { step, key, finish }, .phone = phone, .box = box, .submission = submission
    };
    struct link_setup setup = { .role = LINK_PHONE,
                                .calling = submission != NULL,
                                .config = phone->exchange->config,
                                .plain_receiver = !phone->exchange->config->sim.combine,
                                .host = script ? &service_host : &host,
                                .arg = text,
                                .on_demand = script != NULL,
                                .service_code = script ? script->service_code : 0 };
    text->link = memory_checked(link_new(phone->terminal->protocol, &setup));
    return &text->session;
}

struct session *text_session_receive(struct phone *phone, int box)
{
    return start(phone, box, NULL);
}

struct session *text_session_send(struct phone *phone, struct submission *submission)
{
    return start(phone, phone->exchange->config->centre.default_box, submission);
}
