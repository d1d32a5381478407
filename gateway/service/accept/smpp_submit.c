#include "gateway/service/accept/smpp_submit.h"

#include "gateway/base/text.h"
#include "gateway/model/permission.h"
#include "gateway/numbering/extension.h"
#include "gateway/service/accept/pid_rules.h"
#include "gateway/service/deliver/billing.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/receipt.h"
#include "gateway/service/deliver/way_choice.h"
#include "gateway/store/messages.h"
#include "gateway/store/smpp_messages.h"
#include "gateway/store/subscribers.h"

struct smpp_terms smpp_terms_for(const struct smpp_peer *peer, const char *sender)
{
    struct smpp_terms terms = { .is_link = peer->who.is_link,
                                .is_carrier = peer->role == SMPP_CARRIER,
                                .trusts_sender = peer->role == SMPP_CARRIER };
    for (size_t i = 0; i < peer->senders.count; i++)
        terms.trusts_sender |= text_equal(peer->senders.items[i], sender);
    return terms;
}

static enum smc_err check_own_sender(const struct service *service, struct message *message,
                                     struct fault *fault)
{
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    const char *usual = tenant ? tenant->default_sender : "";
    if (!*message->sender)
        TEXT_COPY(message->sender, usual);
    if (text_equal(message->sender, usual))
        return tenant ? permission_check_default_sender(&service->directory, tenant, "from", fault)
                      : SMC_OK;
    const struct route *route = directory_route(&service->directory, message->sender);
    if (route && route->kind == ROUTE_INBOX && route->tenant_id == message->tenant_id)
        return SMC_OK;
    return fault_set(fault, SMC_ERR_FORBIDDEN, "from",
                     "%s is neither a number of the tenant's nor among the account's senders",
                     message->sender);
}

static bool leads_back(const struct service *service, const struct message *message,
                       bool subscribed)
{
    const struct peer link = peer_named(PEER_SMPP, message->peer);
    const struct route *route =
        way_choice_route(&service->directory, message->tenant_id, message->recipient, subscribed);
    return route && route_way_index(route, &link) == 0;
}

/* What a carrier delivers to us must not be submitted straight back to it. */
static enum smc_err check_no_loop(struct service *service, const struct message *message,
                                  struct fault *fault)
{
    struct subscriber line;
    if (!leads_back(service, message, false))
        return SMC_OK;
    store_find_subscriber(service->store, message->recipient, &line);
    bool is_ours =
        line.subscribed || extension_is_certain(&service->config->dialplan, message->recipient);
    if (!leads_back(service, message, is_ours))
        return SMC_OK;
    return fault_set(fault, SMC_ERR_INVALID, "to", "%s is routed back to this link",
                     message->recipient);
}

static bool fits(const char *wanted, const char *actual)
{
    return !*wanted || (actual && text_equal(wanted, actual));
}

static bool is_selected(const struct smpp_selection *which, const struct message *message)
{
    return message->origin == ORIGIN_SMPP && message->direction != DIRECTION_IN &&
           which->tenant_id == message->tenant_id && text_equal(which->peer, message->peer) &&
           fits(which->sender, message->sender) && fits(which->recipient, message->recipient) &&
           fits(which->service_type, message_extra_text(message, EXTRA_SMPP_SERVICE));
}

/* 5.2.18: the same sender, recipient and service_type. */
static void replace_earlier(struct service *service, const struct message *later)
{
    const char *service_type = message_extra_text(later, EXTRA_SMPP_SERVICE);
    struct messages pending =
        store_take_pending(service->store, later->peer, later->recipient, later->sender);
    for (struct message *each = pending.items; each < pending.items + pending.count; each++) {
        const char *its_type = message_extra_text(each, EXTRA_SMPP_SERVICE);
        if (!text_equal(each->id, later->id) && each->tenant_id == later->tenant_id &&
            text_equal(each->sender, later->sender) &&
            each->recipient_box == later->recipient_box &&
            text_equal(its_type ? its_type : "", service_type ? service_type : ""))
            lifecycle_conclude(service, each, CAUSE_REPLACED);
    }
    messages_clear(&pending);
}

enum smc_err smpp_submit(struct service *service, const struct smpp_terms *terms,
                         struct submission *submission, struct fault *fault)
{
    struct message *message = &submission->message;
    const struct route *route = directory_route(&service->directory, message->recipient);
    submission->relayed = terms->is_carrier;
    submission->incoming =
        terms->is_link || (terms->is_carrier && route && route->kind == ROUTE_INBOX);
    enum smc_err err = terms->trusts_sender ? SMC_OK : check_own_sender(service, message, fault);
    if (!err && terms->is_link)
        err = check_no_loop(service, message, fault);
    if (!err)
        err = accept_submission(service, submission, fault);
    if (!err && terms->replaces && message->kind != KIND_PART)
        replace_earlier(service, message);
    return err;
}

static enum smc_err no_such_message(struct fault *fault)
{
    return fault_set(fault, SMC_ERR_NOT_FOUND, "id", "the account has no such message");
}

enum smc_err smpp_find(struct service *service, const struct smpp_selection *which,
                       struct message *out, struct fault *fault)
{
    struct messages found = store_take_by_smpp_id(service->store, which->peer, which->id);
    *out = MESSAGE_BLANK;
    store_find_whole_message(service->store, found.count ? found.items[0].id : which->id, out);
    messages_clear(&found);
    if (is_selected(which, out))
        return SMC_OK;
    message_clear(out);
    return no_such_message(fault);
}

enum smc_err smpp_cancel(struct service *service, const struct smpp_selection *which,
                         struct fault *fault)
{
    struct messages found =
        *which->id
            ? store_take_by_smpp_id(service->store, which->peer, which->id)
            : store_take_pending(service->store, which->peer, which->recipient, which->sender);
    bool cancelled = false;
    no_such_message(fault);
    for (size_t i = 0; i < found.count; i++) {
        struct message whole = MESSAGE_BLANK;
        if (is_selected(which, &found.items[i]) &&
            store_find_whole_message(service->store, found.items[i].id, &whole))
            cancelled |= lifecycle_cancel(service, &whole, fault) == SMC_OK;
        message_clear(&whole);
    }
    messages_clear(&found);
    return cancelled ? SMC_OK : fault->code;
}

static bool may_replace(const struct message *message)
{
    return message->kind == KIND_TEXT && !message->lease_id && message->units_done == 0 &&
           state_allows(message->stage, EVENT_AMEND);
}

static enum smc_err save_replacement(struct service *service, struct message *message,
                                     struct fault *fault)
{
    enum smc_err err =
        permission_check_message(service->config, &service->directory, message, false, fault);
    if (!err)
        err = accept_new_times(service, message, fault);
    if (!err)
        err = billing_reprice(service, message, message->priced_as, fault);
    if (err)
        return err;
    pid_rules_take_box(service, message);
    store_rewrite_message(service->store, message);
    step_until(service, message,
               message->send_at_ms > service->now_ms ? EVENT_RESCHEDULE : EVENT_AMEND, DUE_AT_ONCE);
    store_announce(service->store, TOPIC_DUE);
    return SMC_OK;
}

enum smc_err smpp_replace(struct service *service, const struct smpp_selection *which,
                          smpp_rewrite_fn *rewrite, void *arg, struct fault *fault)
{
    struct messages found = store_take_by_smpp_id(service->store, which->peer, which->id);
    enum smc_err err = found.count ? SMC_OK : no_such_message(fault);
    for (struct message *each = found.items; !err && each < found.items + found.count; each++) {
        if (!is_selected(which, each))
            err = no_such_message(fault);
        else if (!may_replace(each))
            err = fault_set(fault, SMC_ERR_CONFLICT, "id", "too late, or it is only a part");
        else
            err = rewrite(service, each, arg, fault);
        if (!err)
            err = save_replacement(service, each, fault);
    }
    messages_clear(&found);
    return err;
}
