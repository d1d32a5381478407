#include "channels/sim/phone.h"

#include <stdlib.h>
#include <string.h>

#include "channels/sim/display.h"
#include "channels/sim/exchange.h"
#include "dsp/line.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/dialplan_address.h"

static const char *const state_names[] = {
    [PHONE_IDLE] = "idle",
    [PHONE_BUSY] = "busy",
    [PHONE_NO_ANSWER] = "no-answer",
    [PHONE_MEMORY_FULL] = "memory-full",
    [PHONE_OUT_OF_ORDER] = "out-of-order",
    [PHONE_CONGESTED] = "congested",
    [PHONE_NO_MODEM] = "no-modem",
    [PHONE_REFUSES] = "refuses",
};

static const struct phone_setting usual = { .listener = { { KEY_CONFIRM }, 0.7 } };

struct phone *phone_new(struct exchange *exchange, const struct terminal *terminal,
                        const char *number)
{
    struct phone *phone = MEMORY_NEW(struct phone);
    struct address national = dialplan_to_address(&exchange->config->dialplan, number, BOX_NONE);
    phone->exchange = exchange;
    phone->terminal = terminal;
    phone->setting = usual;
    TEXT_COPY(phone->number, number);
    address_format(&national, phone->shown);
    STAILQ_INIT(&phone->submissions);
    /* A restarted exchange must not seem to repeat what its telephones sent before. */
    phone->next_mr = (uint8_t)arc4random();
    phone->life = arc4random();
    return phone;
}

void phone_free(struct phone *phone)
{
    phone_watch(phone, false);
    inbox_clear(&phone->inbox);
    joiner_clear(&phone->joiner);
    free(phone);
}

enum smc_err phone_set(struct phone *phone, struct fields *fields)
{
    struct phone_setting setting = usual;
    int state = PHONE_IDLE;

    fields_choice(fields, "state", state_names, COUNT_OF(state_names), &state);
    fields_bool(fields, "refuses_reports", &setting.refuses_reports);
    fields_bool(fields, "ignores_speech", &setting.ignores_speech);
    setting.noisy = fields_real(fields, "snr_db", -30, 120, &setting.snr_db);
    fields_real(fields, "greeting", 0, 60, &setting.listener.greeting_s);
    fields_real(fields, "hang_up_after", 0, 1200, &setting.hang_up_after_s);
    const char *keys = fields_text(fields, "keys", FIELD_OPTIONAL);
    if (keys && (keys[strspn(keys, "0123456789*#")] || !TEXT_COPY(setting.listener.keys, keys)))
        fields_refuse(fields, "keys", "\"keys\" is up to 15 of 0 to 9, * and #");
    setting.state = (enum phone_state)state;
    enum smc_err err = fields_close(fields);
    if (!err)
        phone->setting = setting;
    return err;
}

static json_t *last_call_json(const struct phone *phone)
{
    if (!phone->last_recording)
        return json_null();
    json_t *call = recording_json(phone->last_recording);
    json_object_set_new(call, "id", json_integer(phone->recordings));
    json_object_set_new(call, "url", json_sprintf("/phones/%s/call.wav", phone->shown));
    return call;
}

json_t *phone_json(const struct phone *phone)
{
    const struct phone_setting *setting = &phone->setting;
    json_t *snr_db = setting->noisy ? json_real(setting->snr_db) : json_null();
    /* clang-format off */
    return json_pack("{s:s, s:s, s:b, s:s, s:o, s:s, s:f, s:f, s:b, s:b, s:I, s:I, s:I, s:o, s:b, s:I}",
                     "number", phone->number,
                     "kind", phone->terminal->kind,
                     "can_send", phone->terminal->protocol != NULL,
                     "state", state_names[setting->state],
                     "snr_db", snr_db,
                     "keys", setting->listener.keys,
                     "greeting", setting->listener.greeting_s,
                     "hang_up_after", setting->hang_up_after_s,
                     "refuses_reports", setting->refuses_reports,
                     "in_call", phone->call != NULL,
                     "sending", (json_int_t)phone->submission_count,
                     "inbox", (json_int_t)phone->inbox.count,
                     "last_id", phone->inbox.last_id,
                     "last_call", last_call_json(phone),
                     "ignores_speech", setting->ignores_speech,
                     "life", (json_int_t)phone->life);
    /* clang-format on */
}

void phone_receive(struct phone *phone, const struct link_message *message, int box)
{
    struct exchange *exchange = phone->exchange;
    struct link_message boxed = *message;
    boxed.box = box;

    json_t *item = text_equal(phone->terminal->family, "p1") ? joiner_add(&phone->joiner, &boxed)
                                                             : display_plain_text(&boxed);
    if (!item)
        return;
    exchange->totals[message->head.type == TPDU_STATUS_REPORT ? TOTAL_REPORTS : TOTAL_MESSAGES]++;
    inbox_add(&phone->inbox, item, (size_t)exchange->config->sim.inbox_size);
}

void phone_receive_file(struct phone *phone, json_t *item, const char *extension,
                        const char *content_type, struct writer *content)
{
    struct exchange *exchange = phone->exchange;
    const struct config_sim *settings = &exchange->config->sim;
    json_object_set_new(item, "from", json_string(phone->caller));
    json_object_set_new(item, "url",
                        files_add(&exchange->files, extension, content_type, content,
                                  (size_t)settings->files_mb << 20));
    inbox_add(&phone->inbox, item, (size_t)settings->inbox_size);
}

void phone_watch(struct phone *phone, bool watched)
{
    phone->watched = watched;
    if (watched)
        return;
    recording_free(phone->recording);
    recording_free(phone->last_recording);
    phone->recording = phone->last_recording = NULL;
}

static enum call_cause refusal(const struct phone *phone)
{
    switch (phone->setting.state) {
    case PHONE_OUT_OF_ORDER:
        return CALL_UNREACHABLE;
    case PHONE_CONGESTED:
        return CALL_CONGESTION;
    case PHONE_BUSY:
        return CALL_BUSY;
    default:
        return phone->call ? CALL_BUSY : CALL_NORMAL;
    }
}

void phone_ring(struct phone *phone, struct call *call, const char *caller, int called_box)
{
    enum call_cause cause = refusal(phone);
    if (cause != CALL_NORMAL) {
        call_hang_up(call, cause);
        return;
    }
    bool has_modem = phone->terminal->protocol && phone->setting.state != PHONE_NO_MODEM;
    call->user = phone;
    phone->call = call;
    TEXT_COPY(phone->caller, caller);
    phone->called_box = has_modem ? called_box : BOX_NONE;
    bool ignored = phone->setting.ignores_speech && phone->called_box == BOX_NONE;
    if (phone->setting.state != PHONE_NO_ANSWER && !ignored)
        call_answer(call);
}

static struct line *noise_new(struct phone *phone)
{
    const struct config *config = phone->exchange->config;
    struct line_model model = {
        .seed = (uint64_t)config->sim.seed << 32 | ++phone->exchange->noises,
        .noise_rms = line_noise_rms((float)config->p1.level_dbm0, (float)phone->setting.snr_db),
    };
    return memory_checked(line_new(&model));
}

void phone_connect(struct phone *phone)
{
    phone->blocks = 0;
    if (phone->setting.noisy) {
        phone->noise_in = noise_new(phone);
        phone->noise_out = noise_new(phone);
    }
    if (phone->watched)
        phone->recording = recording_new(phone->sending);
    if (phone->sending)
        phone->session = text_session_send(phone, STAILQ_FIRST(&phone->submissions));
    else if (phone->called_box != BOX_NONE)
        phone->session = text_session_receive(phone, phone->called_box);
    else
        phone->session = phone->terminal->answer(phone);
}

static bool loses_patience(struct phone *phone)
{
    double limit_s = phone->setting.hang_up_after_s;
    return !phone->sending && phone->called_box == BOX_NONE && limit_s > 0 &&
           ++phone->blocks * DRIVER_BLOCK_SAMPLES >= limit_s * 8000;
}

void phone_audio(struct phone *phone, const int16_t *in, int16_t *out)
{
    int16_t noisy[DRIVER_BLOCK_SAMPLES];
    if (phone->noise_in) {
        line_pass(phone->noise_in, in, NULL, noisy, DRIVER_BLOCK_SAMPLES);
        in = noisy;
    }
    if (!phone->session->step(phone->session, in, out) || loses_patience(phone))
        call_hang_up(phone->call, CALL_NORMAL);
    recording_add_audio(phone->recording, in, out, DRIVER_BLOCK_SAMPLES);
    if (phone->noise_out)
        line_pass(phone->noise_out, out, NULL, out, DRIVER_BLOCK_SAMPLES);
}

void phone_disconnect(struct phone *phone)
{
    if (phone->session)
        phone->session->finish(phone->session);
    if (phone->noise_in) {
        line_free(phone->noise_in);
        line_free(phone->noise_out);
    }
    if (phone->recording) {
        recording_free(phone->last_recording);
        phone->last_recording = phone->recording;
        phone->recordings++;
    }
    phone->call = NULL;
    phone->sending = false;
    phone->session = NULL;
    phone->noise_in = phone->noise_out = NULL;
    phone->recording = NULL;
}
