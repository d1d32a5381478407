#include "channels/sim/routes.h"

#include "channels/sim/dialler.h"
#include "channels/sim/gsm/mobile_network.h"
#include "channels/sim/origin.h"
#include "channels/sim/preview.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/range.h"
#include "gateway/sms/describe.h"
#include "gateway/sms/remedy.h"

extern const struct asset channels_sim_assets[];

/* Answers the request when there is a fault. */
static bool refused(struct httpd_request *request, enum smc_err err, const struct fault *fault)
{
    if (err)
        httpd_answer_fault(request, fault);
    return err != SMC_OK;
}

static bool admit(struct httpd_request *request)
{
    struct fault fault;
    enum smc_err err = origin_check(httpd_header(request, "Host"), httpd_header(request, "Origin"),
                                    httpd_header(request, "Sec-Fetch-Site"), &fault);
    return !refused(request, err, &fault);
}

/* NULL when the request has been refused. */
static struct phone *admit_to_phone(struct httpd_request *request, struct exchange *exchange)
{
    struct phone *phone = NULL;
    struct fault fault;
    if (admit(request))
        refused(request, exchange_phone(exchange, httpd_param(request, "number"), &phone, &fault),
                &fault);
    return phone;
}

static void get_health(struct httpd_request *request, void *arg)
{
    struct port_status status = exchange_status(arg);
    struct fault fault;
    if (!admit(request))
        return;
    if (status.up)
        httpd_answer_json(request, 200, json_pack("{s:s}", "status", "ok"));
    else
        refused(request, fault_set(&fault, SMC_ERR_UNAVAILABLE, NULL, "%s", status.detail), &fault);
}

static void get_stats(struct httpd_request *request, void *arg)
{
    if (admit(request))
        httpd_answer_json(request, 200, exchange_stats(arg));
}

/* What each TP-ST and TP-FCS means, and what to do about it. */
static void get_codes(struct httpd_request *request, void *arg)
{
    (void)arg;
    if (!admit(request))
        return;
    json_t *statuses = json_array(), *refusals = json_array();
    for (unsigned i = 0; i <= UINT8_MAX; i++) {
        uint8_t code = (uint8_t)i;
        json_array_append_new(
            statuses, json_pack("[s s?]", tpdu_status_meaning(code), remedy_for_status(code)));
        json_array_append_new(refusals,
                              json_pack("[s s?]", tpdu_fcs_meaning(code), remedy_for_fcs(code)));
    }
    httpd_answer_json(request, 200, json_pack("{s:o, s:o}", "status", statuses, "fcs", refusals));
}

static void get_phone(struct httpd_request *request, void *arg)
{
    struct phone *phone = admit_to_phone(request, arg);
    if (phone)
        httpd_answer_json(request, 200, phone_json(phone));
}

static void put_phone(struct httpd_request *request, void *arg)
{
    struct phone *phone = admit_to_phone(request, arg);
    struct fields fields;
    struct fault fault;
    if (!phone)
        return;
    httpd_body_fields(request, &fields, &fault);
    if (!refused(request, phone_set(phone, &fields), &fault))
        httpd_answer_json(request, 200, phone_json(phone));
}

static void post_watch(struct httpd_request *request, void *arg)
{
    struct phone *phone = admit_to_phone(request, arg);
    if (!phone)
        return;
    exchange_watch(arg, phone);
    httpd_answer_json(request, 200, phone_json(phone));
}

static void get_recording(struct httpd_request *request, void *arg)
{
    struct phone *phone = admit_to_phone(request, arg);
    struct writer wav = { 0 };
    struct fault fault;
    if (!phone)
        return;
    if (!phone->last_recording) {
        fault_describe(&fault, SMC_ERR_NOT_FOUND, NULL,
                       "no call has been recorded: POST /phones/%s/watch, then make one",
                       phone->shown);
        httpd_answer_fault(request, &fault);
        return;
    }
    recording_wav(phone->last_recording, &wav);
    range_answer(request, "audio/wav", (struct reader){ wav.bytes, wav.len });
    writer_free(&wav);
}

/* NULL when the request has been refused. */
static const struct kept_file *admit_to_file(struct httpd_request *request,
                                             const struct exchange *exchange)
{
    struct fault fault;
    if (!admit(request))
        return NULL;
    const struct kept_file *file = files_find(&exchange->files, httpd_param(request, "name"));
    if (!file)
        refused(request,
                fault_set(&fault, SMC_ERR_NOT_FOUND, "name", "no such file is within sim.files_mb"),
                &fault);
    return file;
}

static void get_file(struct httpd_request *request, void *arg)
{
    const struct kept_file *file = admit_to_file(request, arg);
    if (file)
        range_answer(request, file->content_type,
                     (struct reader){ file->content.bytes, file->content.len });
}

static enum smc_err draw_page(const struct kept_file *file, const char *number, struct writer *png,
                              struct fault *fault)
{
    int64_t page;
    if (!text_equal(file->content_type, "image/tiff") || !text_to_int(number, 1, INT16_MAX, &page))
        return fault_set(fault, SMC_ERR_NOT_FOUND, "page", "the file has no such page");
    return preview_page((struct reader){ file->content.bytes, file->content.len }, (unsigned)page,
                        png, fault);
}

static void get_page(struct httpd_request *request, void *arg)
{
    const struct kept_file *file = admit_to_file(request, arg);
    struct writer png = { 0 };
    struct fault fault;
    if (file &&
        !refused(request, draw_page(file, httpd_param(request, "page"), &png, &fault), &fault))
        httpd_answer_bytes(request, 200, "image/png", png.bytes, png.len);
    else
        writer_free(&png);
}

static void get_inbox(struct httpd_request *request, void *arg)
{
    struct phone *phone = admit_to_phone(request, arg);
    struct fields fields;
    struct fault fault;
    int64_t after = 0;
    if (!phone)
        return;
    httpd_query_fields(request, &fields, &fault);
    fields_int(&fields, "after", 0, INT64_MAX, &after);
    if (refused(request, fields_close(&fields), &fault))
        return;
    httpd_answer_json(request, 200,
                      json_pack("{s:o, s:o, s:I}", "items", inbox_items(&phone->inbox, after),
                                "incomplete", joiner_pending(&phone->joiner), "dropped",
                                phone->inbox.dropped));
}

static void delete_inbox(struct httpd_request *request, void *arg)
{
    struct phone *phone = admit_to_phone(request, arg);
    if (!phone)
        return;
    inbox_clear(&phone->inbox);
    joiner_clear(&phone->joiner);
    httpd_answer_json(request, 204, NULL);
}

/* Answers the request when no call was made. */
static bool had_no_line(struct httpd_request *request, const struct submission *submission)
{
    struct fault fault;
    return submission->result == SUBMISSION_NO_LINE &&
           refused(request,
                   fault_set(&fault, SMC_ERR_UNAVAILABLE, NULL, "not sent: %s", submission->detail),
                   &fault);
}

static void answer_send(const struct submission *submission, void *arg)
{
    struct httpd_request *request = arg;
    const struct link_message *message = &submission->message;
    if (had_no_line(request, submission))
        return;
    bool was_refused = submission->result == SUBMISSION_REFUSED;
    const char *text = was_refused && submission->detail[0] ? submission->detail : NULL;
    const char *reason = submission->result == SUBMISSION_FAILED ? submission->detail : NULL;
    json_t *answer = json_pack("{s:b, s:o, s:s?, s:s?, s:i}", "accepted",
                               submission->result == SUBMISSION_ACCEPTED, "fcs",
                               was_refused ? json_integer(submission->fcs) : json_null(), "text",
                               text, "reason", reason, "calls", submission->calls);
    if (!message->raw_tpdu) {
        json_object_set_new(answer, "mr", json_integer(message->head.mr));
        json_object_set_new(answer, "parts", json_integer((json_int_t)message->body.count));
    }
    httpd_answer_json(request, 200, answer);
}

static enum smc_err send_from_mobile(struct httpd_request *request, struct phone *mobile,
                                     struct fields *fields, struct fault *fault)
{
    json_t *answer;
    enum smc_err err =
        mobile_network_send(mobile->exchange->mobiles, mobile, fields, &answer, fault);
    if (!err)
        httpd_answer_json(request, 200, answer);
    return err;
}

static enum smc_err start_send(struct httpd_request *request, struct phone *phone,
                               struct fault *fault)
{
    struct submission *submission;
    struct fields fields;

    if (!phone->terminal->protocol)
        return fault_set(fault, SMC_ERR_CONFLICT, "number", "the terminal at %s cannot send texts",
                         phone->shown);
    httpd_body_fields(request, &fields, fault);
    if (phone->terminal == &mobile_terminal)
        return send_from_mobile(request, phone, &fields, fault);
    enum smc_err err = submission_read(&fields, phone->exchange->config, phone->terminal->family,
                                       &phone->next_mr, &submission, fault);
    if (err)
        return err;
    submission->done = answer_send;
    submission->arg = request;
    return dialler_send(phone, submission, fault);
}

static void post_send(struct httpd_request *request, void *arg)
{
    struct phone *phone = admit_to_phone(request, arg);
    struct fault fault;
    if (phone)
        refused(request, start_send(request, phone, &fault), &fault);
}

static void answer_dial(const struct submission *submission, void *request)
{
    const struct script *script = submission->script;
    const char *reason =
        submission->result == SUBMISSION_FAILED ? submission->detail : script->hung_up_because;
    if (request && !had_no_line(request, submission))
        httpd_answer_json(request, 200,
                          json_pack("{s:O, s:s?}", "dialogue", script->dialogue, "reason", reason));
}

/* The next request, if there is one, hears how the call goes on. */
static void answer_so_far(struct submission *submission)
{
    httpd_answer_json(submission->arg, 200,
                      json_pack("{s:O, s:n, s:b}", "dialogue", submission->script->dialogue,
                                "reason", "waiting", true));
    submission->arg = NULL;
    dialler_await_user(submission);
}

/* NULL unless the telephone is on a call that waits for an answer. */
static struct submission *waiting_call(const struct phone *phone)
{
    struct submission *submission = STAILQ_FIRST(&phone->submissions);
    return submission && submission->script && script_waits(submission->script) && phone->session
               ? submission
               : NULL;
}

static void post_answer(struct httpd_request *request, void *arg)
{
    struct phone *phone = admit_to_phone(request, arg);
    struct fields fields;
    struct fault fault;
    if (!phone)
        return;
    httpd_body_fields(request, &fields, &fault);
    json_t *answers = fields_array(&fields, "answers", FIELD_OPTIONAL);
    if (json_array_size(answers) > 1)
        fields_refuse(&fields, "answers", "give one answer, or none to hang up");
    struct submission *submission = waiting_call(phone);
    enum smc_err err = fields_close(&fields);
    if (!err && !submission)
        err = fault_set(&fault, SMC_ERR_CONFLICT, NULL, "no call is waiting for an answer");
    if (refused(request, err, &fault) || !submission)
        return;
    submission->arg = request;
    text_session_answer(phone->session, json_array_get(answers, 0));
}

static enum smc_err start_dial(struct httpd_request *request, struct phone *phone,
                               struct fault *fault)
{
    struct submission *submission;
    struct fields fields;

    if (!phone->terminal->family || !text_equal(phone->terminal->family, "ydt"))
        return fault_set(fault, SMC_ERR_CONFLICT, "number",
                         "only a YD/T telephone can dial a service");
    httpd_body_fields(request, &fields, fault);
    enum smc_err err = submission_read_service(&fields, &submission);
    if (err)
        return err;
    /* A page that was closed in the middle of a menu must not leave the line busy. */
    if (waiting_call(phone))
        text_session_answer(phone->session, NULL);
    submission->done = answer_dial;
    submission->waits = answer_so_far;
    submission->arg = request;
    return dialler_send(phone, submission, fault);
}

static void post_dial(struct httpd_request *request, void *arg)
{
    struct phone *phone = admit_to_phone(request, arg);
    struct fault fault;
    if (phone)
        refused(request, start_dial(request, phone, &fault), &fault);
}

static void get_modem(struct httpd_request *request, void *modem)
{
    if (admit(request))
        httpd_answer_json(request, 200, gsm_modem_json(modem));
}

static void put_modem(struct httpd_request *request, void *modem)
{
    struct fields fields;
    struct fault fault;
    if (!admit(request))
        return;
    httpd_body_fields(request, &fields, &fault);
    if (!refused(request, gsm_modem_set(modem, &fields, &fault), &fault))
        httpd_answer_json(request, 200, gsm_modem_json(modem));
}

void sim_routes_add(struct httpd *server, struct exchange *exchange)
{
    static const struct httpd_route routes[] = {
        { "GET", "/healthz", get_health, 0 },
        { "GET", "/codes", get_codes, 0 },
        { "GET", "/stats", get_stats, 0 },
        { "GET", "/phones/{number}", get_phone, 0 },
        { "PUT", "/phones/{number}", put_phone, 0 },
        { "GET", "/phones/{number}/inbox", get_inbox, 0 },
        { "DELETE", "/phones/{number}/inbox", delete_inbox, 0 },
        { "POST", "/phones/{number}/send", post_send, 0 },
        { "POST", "/phones/{number}/dial", post_dial, 0 },
        { "POST", "/phones/{number}/answer", post_answer, 0 },
        { "POST", "/phones/{number}/watch", post_watch, 0 },
        { "GET", "/phones/{number}/call.wav", get_recording, 0 },
        { "GET", "/files/{name}", get_file, 0 },
        { "GET", "/files/{name}/pages/{page}", get_page, 0 },
    };
    static const struct httpd_route modem_routes[] = {
        { "GET", "/modem", get_modem, 0 },
        { "PUT", "/modem", put_modem, 0 },
    };
    httpd_add_routes(server, routes, COUNT_OF(routes), exchange);
    if (exchange->mobiles)
        httpd_add_routes(server, modem_routes, COUNT_OF(modem_routes), exchange->mobiles->modem);
    httpd_add_assets(server, "/", channels_sim_assets);
}
