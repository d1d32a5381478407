#include "gateway/service/subscriber/command/run.h"

#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/deliver/derived.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/report.h"
#include "gateway/service/subscriber/command/verbs.h"

static verb_fn *const verbs[VERB_COUNT] = {
    [VERB_STATUS] = verb_status,
    [VERB_SUSPEND] = verb_suspend,
    [VERB_RESUME] = verb_suspend,
    [VERB_TRANSFER] = verb_transfer,
    [VERB_END_TRANSFER] = verb_transfer,
    [VERB_ALL_ADS] = verb_advertising,
    [VERB_OPERATOR_ADS] = verb_advertising,
    [VERB_NO_ADS] = verb_advertising,
    [VERB_CREATE_LIST] = verb_create_list,
    [VERB_RENAME_LIST] = verb_rename_list,
    [VERB_ADD_CONTACTS] = verb_edit_list,
    [VERB_CHANGE_CONTACT] = verb_edit_list,
    [VERB_REMOVE_CONTACTS] = verb_edit_list,
    [VERB_SHOW_LIST] = verb_show_list,
    [VERB_SHOW_LISTS] = verb_show_lists,
    [VERB_DELETE_LIST] = verb_delete_list,
    [VERB_DELETE_LISTS] = verb_delete_lists,
    [VERB_SEND] = verb_send,
};

static enum smc_err check_allowed(struct order *order, struct fault *fault)
{
    if (!order->line.subscribed)
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "the line is no longer subscribed");
    if (order->command.verb == VERB_SEND)
        return SMC_OK;
    /* A text can go on with its gaps shown, but half an order must not be obeyed. */
    if (!body_is_complete(&order->message->body))
        return fault_set(fault, SMC_ERR_TRUNCATED, NULL, "a part is missing");
    if (!order->line.clip) {
        ORDER_SAY(order, PHRASE_NEEDS_CLIP, NULL);
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "the line has no caller ID");
    }
    return SMC_OK;
}

static enum smc_err obey(struct order *order, struct fault *fault)
{
    const struct message *message = order->message;
    struct writer text = { 0 };
    if (!body_text(&message->body, &text))
        return fault_set(fault, SMC_ERR_INVALID, NULL, "binary data");
    enum smc_err err = command_parse(order->service->config, order->language,
                                     (struct reader){ text.bytes, text.len }, message->medium,
                                     &order->command, fault);
    if (!err)
        err = check_allowed(order, fault);
    if (!err)
        err = verbs[order->command.verb](order, fault);
    contact_list_clear(&order->command.named);
    writer_free(&text);
    return err;
}

void command_run(struct service *service, struct message *message)
{
    struct order order = { .service = service, .message = message };
    struct fault fault;
    subscriber_lock(service, message->sender, &order.line);
    order.language = language_find(subscriber_written_language(service->config, &order.line));
    enum smc_err err = obey(&order, &fault);
    if (err)
        log_info("refused a command", LOG_TEXT("message_id", message->id),
                 LOG_TEXT("from", message->sender), LOG_TEXT("cause", fault.detail));
    if (err && order.answer.len == 0)
        report_write(service, &order.line, message, CAUSE_MALFORMED, &order.answer);

    if (order.answer.len > 0) {
        struct message answer =
            derived_answer(service, message, KIND_NOTICE, writer_string(&order.answer));
        derived_send(service, &order.line, &answer);
        message_clear(&answer);
    }
    writer_free(&order.answer);
    message->channel = CHANNEL_TEXT;
    lifecycle_conclude(service, message, err ? CAUSE_MALFORMED : CAUSE_DELIVERED);
}
