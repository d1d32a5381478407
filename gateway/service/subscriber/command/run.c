#include "gateway/service/subscriber/command/run.h"

#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/accept/boxes.h"
#include "gateway/service/deliver/derived.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/report.h"
#include "gateway/service/subscriber/command/verbs.h"
#include "gateway/sms/address.h"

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
    [VERB_BLOCK] = verb_block,
    [VERB_UNBLOCK] = verb_block,
    [VERB_HELP] = verb_help,
    [VERB_REGISTER] = verb_register,
    [VERB_DEREGISTER] = verb_deregister,
    [VERB_ALWAYS_SPEAK] = verb_always_speak,
    [VERB_SEND] = verb_send,
};

static const char CUT[] = "cut"; /* of message.extra */

void command_mark_as_cut(struct message *message)
{
    message_set_extra(message, CUT, json_true());
}

static bool check_allowed(struct order *order)
{
    struct keyword_command *command = &order->command;
    if (!order->line.subscribed)
        return command_refuse(command, PHRASE_NOT_SUBSCRIBED, NULL);
    if (command->verb == VERB_SEND)
        return true;
    /* A text can go on with its gaps shown, but half an order must not be obeyed. */
    if (!body_is_complete(&order->message->body))
        return command_refuse(command, PHRASE_WRONG_INCOMPLETE, NULL);
    return order->line.clip || command->verb == VERB_HELP ||
           command_refuse(command, PHRASE_NEEDS_CLIP, NULL);
}

static bool obey(struct order *order)
{
    const struct message *message = order->message;
    struct keyword_command *command = &order->command;
    struct writer text = { 0 };
    if (json_object_get(message->extra, CUT))
        return command_refuse(command, PHRASE_WRONG_LENGTH, NULL);
    if (!body_text(&message->body, &text))
        return command_refuse(command, PHRASE_WRONG_KEYWORD, NULL);
    bool parsed = command_parse(order->service->config, order->language,
                                (struct reader){ text.bytes, text.len }, message->medium, command);
    if (!parsed && !body_is_complete(&message->body))
        command_refuse(command, PHRASE_WRONG_INCOMPLETE, NULL);
    for (size_t i = 0; parsed && i < command->named.count; i++)
        boxes_split_contact(order->service, &command->named.contacts[i]);
    bool obeyed = parsed && check_allowed(order) && verbs[command->verb](order);
    contact_list_clear(&command->named);
    writer_free(&text);
    return obeyed;
}

/* Whether the only fault of a command that sends a text is a number that cannot exist. */
static bool names_an_impossible_number(const struct keyword_command *command,
                                       char digits[NUMBER_SIZE])
{
    return command->verb == VERB_SEND && command->complaint.phrase == PHRASE_WRONG_CONTACT &&
           dialplan_tidy(command->complaint.value, NULL, digits, NULL) == SMC_OK &&
           strlen(digits) <= ADDRESS_DIGITS_MAX;
}

/* R-9 comes once: in the status report if TP-SRR asks for one, and otherwise in the answer. */
static enum cause explain_refusal(struct order *order)
{
    const struct complaint *complaint = &order->command.complaint;
    struct message reported = *order->message;
    char digits[NUMBER_SIZE];
    bool wished = order_take_report_wishes(order);
    char cause[128] = "";
    CATALOGUE_WRITE(&WRITER_OVER(cause, sizeof cause - 1), language_en.code, complaint->phrase,
                    "…");
    log_info("refused a command", LOG_TEXT("message_id", reported.id),
             LOG_TEXT("from", reported.sender), LOG_TEXT("cause", cause));
    if ((wished || order->command.wants_report) &&
        names_an_impossible_number(&order->command, digits)) {
        TEXT_COPY(reported.recipient, digits);
        reported.recipient_box = BOX_NONE;
        reported.cause = CAUSE_UNASSIGNED;
        report_send(order->service, &reported);
        return CAUSE_UNASSIGNED;
    }
    reported.cause = CAUSE_MALFORMED;
    if (wished) {
        report_send(order->service, &reported);
    } else if (complaint->phrase != PHRASE_NEEDS_CLIP) {
        report_write(order->service, &order->line, &reported, CAUSE_MALFORMED, &order->answer);
        writer_text(&order->answer, " ");
    }
    ORDER_SAY(order, complaint->phrase, complaint->value);
    return CAUSE_MALFORMED;
}

static void send_answer(struct order *order, bool obeyed)
{
    struct message answer =
        derived_answer(order->service, order->message, KIND_NOTICE, writer_string(&order->answer));
    if (obeyed && order->command.verb == VERB_DEREGISTER)
        answer.medium = CHANNEL_TEXT;
    derived_send(order->service, &order->line, &answer);
    message_clear(&answer);
}

void command_run(struct service *service, struct message *message)
{
    struct order order = { .service = service, .message = message };
    subscriber_lock(service, message->sender, &order.line);
    order.language = language_find(subscriber_written_language(service->config, &order.line));
    bool obeyed = obey(&order);
    enum cause cause = obeyed ? CAUSE_DELIVERED : explain_refusal(&order);
    if (order.answer.len > 0)
        send_answer(&order, obeyed);
    writer_free(&order.answer);
    message->channel = CHANNEL_TEXT;
    lifecycle_conclude(service, message, cause);
}
