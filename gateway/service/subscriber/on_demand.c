#include "gateway/service/subscriber/on_demand.h"

#include <inttypes.h>
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/subscription.h"
#include "gateway/service/accept/line_sender.h"
#include "gateway/store/menus.h"

enum smc_err on_demand_find_inbox(const struct service *service, int tenant_id, const char *typed,
                                  struct number *out, struct fault *fault)
{
    enum smc_err err = dialplan_parse(&service->config->dialplan, typed, "number", out, fault);
    if (err)
        return err;
    const struct route *route = directory_route(&service->directory, out->text);
    if (!route || route->kind != ROUTE_INBOX || route->tenant_id != tenant_id)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "number",
                         "%s is not among this tenant's numbers", out->text);
    return SMC_OK;
}

enum smc_err on_demand_open(struct service *service, struct visit *visit, struct fault *fault)
{
    struct fields fields;
    struct number inbox;
    menu_free(visit->menu);
    visit->menu = NULL;
    enum smc_err err = line_sender_admit(service, &visit->caller, fault);
    if (err)
        return err;
    json_t *definition = store_find_menu(service->store, visit->code, &visit->tenant_id);
    const struct tenant *tenant = directory_tenant(&service->directory, visit->tenant_id);
    json_object_del(definition, "code");
    fields_open(&fields, definition, false, fault);
    if (definition && tenant && !tenant->suspended)
        err = menu_read(&fields, NULL, &visit->menu);
    else
        err = fault_set(fault, SMC_ERR_NOT_FOUND, "code", "there is no such menu");
    json_decref(definition);
    return err ? err
               : on_demand_find_inbox(service, visit->tenant_id, visit->menu->number, &inbox,
                                      fault);
}

/* Clears the submission. */
static enum smc_err submit(struct service *service, struct submission *submission, const char *text,
                           struct fault *fault)
{
    const struct body_options options = { .reference = message_next_reference() };
    enum smc_err err =
        body_from_text(&submission->message.body, text, strlen(text), &options, fault);
    if (!err)
        err = accept_submission(service, submission, fault);
    submission_clear(submission);
    return err;
}

static enum smc_err send_answers(struct service *service, const struct visit *visit,
                                 const struct number *inbox, struct fault *fault)
{
    struct submission submission = visit->caller;
    json_t *json =
        json_pack("{sI sO}", "service", (json_int_t)visit->code, "answers", visit->answers);
    char *text = memory_checked(json_dumps(json, JSON_COMPACT));
    TEXT_COPY(submission.message.recipient, inbox->text);
    submission.message.recipient_box = inbox->box;
    enum smc_err err = submit(service, &submission, text, fault);
    free(text);
    json_decref(json);
    return err;
}

/* As if the tenant had posted it, so that it has retries, limits and a status like any other. */
static enum smc_err send_content(struct service *service, const struct visit *visit,
                                 const struct number *inbox, const struct menu_step *step,
                                 struct fault *fault)
{
    const struct menu *menu = visit->menu;
    struct submission submission = { .message = MESSAGE_BLANK };
    struct message *message = &submission.message;
    char code[SUBSCRIPTION_SERVICE_MAX + 1];
    TEXT_FORMAT(code, "%" PRIu32, visit->code);
    message->origin = ORIGIN_REST;
    message->tenant_id = visit->tenant_id;
    message->medium = CHANNEL_TEXT;
    TEXT_COPY(message->sender, inbox->text);
    TEXT_COPY(message->recipient, visit->caller.message.sender);
    message->recipient_box = visit->caller.message.sender_box;
    subscription_attach(message, &(struct subscription){ menu->provider, code,
                                                         step->title ? step->title : menu->title });
    return submit(service, &submission, step->text, fault);
}

enum smc_err on_demand_conclude(struct service *service, const struct visit *visit,
                                struct fault *fault)
{
    const struct menu *menu = visit->menu;
    struct number inbox;
    enum smc_err err = on_demand_find_inbox(service, visit->tenant_id, menu->number, &inbox, fault);
    if (!err)
        err = send_answers(service, visit, &inbox, fault);
    for (size_t i = 0; i < menu->step_count && !err; i++)
        if (visit->contents >> i & 1)
            err = send_content(service, visit, &inbox, &menu->steps[i], fault);
    return err;
}
