#include "gateway/service/accept/accept.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/contact.h"
#include "gateway/model/permission.h"
#include "gateway/numbering/extension.h"
#include "gateway/service/accept/boxes.h"
#include "gateway/service/accept/line_sender.h"
#include "gateway/service/accept/local_time.h"
#include "gateway/service/accept/opt_words.h"
#include "gateway/service/accept/pid_rules.h"
#include "gateway/service/accept/reassembly.h"
#include "gateway/service/deliver/billing.h"
#include "gateway/service/deliver/event.h"
#include "gateway/service/deliver/opt_out.h"
#include "gateway/service/deliver/speech.h"
#include "gateway/service/deliver/step.h"
#include "gateway/store/messages.h"
#include "gateway/store/subscribers.h"

#define SEND_AT_AHEAD_MAX_MS (INT64_C(366) * 24 * 3600 * 1000)

enum { STORED_KEY_SIZE = IDEMPOTENCY_KEY_MAX + 8 };

static enum smc_err check_times(const struct service *service, const struct message *message,
                                struct fault *fault)
{
    if (message->send_at_ms > service->now_ms + SEND_AT_AHEAD_MAX_MS)
        return fault_set(fault, SMC_ERR_INVALID, "send_at", "more than 366 days ahead");
    return SMC_OK;
}

/* STI 27 3.2.15: the centre's own validity caps the sender's. */
static void set_validity(const struct service *service, struct message *message,
                         int64_t valid_for_ms)
{
    int64_t start_ms =
        message->send_at_ms > service->now_ms ? message->send_at_ms : service->now_ms;
    int64_t longest_ms = service->config->delivery.validity.ms;
    if (valid_for_ms > 0 && valid_for_ms <= longest_ms)
        message->expires_ms = start_ms + valid_for_ms;
    if (message->expires_ms == 0 || message->expires_ms > start_ms + longest_ms)
        message->expires_ms = start_ms + longest_ms;
}

enum smc_err accept_new_times(const struct service *service, struct message *message,
                              struct fault *fault)
{
    set_validity(service, message, 0);
    return check_times(service, message, fault);
}

/* Only a text of this rare length pays for a look at its recipient. */
static enum smc_err check_speakable(struct service *service, const struct message *message,
                                    struct fault *fault)
{
    struct subscriber line;
    if (message->origin == ORIGIN_MOBILE || !speech_is_too_long(&message->body))
        return SMC_OK;
    store_find_subscriber(service->store, message->recipient, &line);
    const struct route *route = directory_route(&service->directory, message->recipient);
    bool on_a_line = route ? route->kind == ROUTE_VIA && route->ways[0].kind == PEER_LINES
                           : line.subscribed ||
                                 number_is_on_lines(&service->config->dialplan, message->recipient);
    if (message->medium == CHANNEL_VOICE ||
        (message->medium == CHANNEL_NONE && on_a_line && !*line.transfer.address &&
         speech_is_needed(message, &line)))
        return fault_set(fault, SMC_ERR_TOO_LONG, "text",
                         "it would be spoken, and a spoken text has at most %d characters",
                         SPEECH_CHARACTERS_MAX);
    return SMC_OK;
}

static void give_default_sender(const struct service *service, struct message *message)
{
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    if (tenant && !*message->sender && message->origin == ORIGIN_REST)
        TEXT_COPY(message->sender, tenant->default_sender);
}

static enum direction direction_of(const struct submission *submission)
{
    enum origin origin = submission->message.origin;
    bool from_tenant = origin == ORIGIN_REST || (origin == ORIGIN_SMPP && !submission->incoming);
    return from_tenant ? DIRECTION_OUT : DIRECTION_INTERNAL;
}

static char *stored_key(const struct submission *submission, char out[STORED_KEY_SIZE])
{
    text_format(out, STORED_KEY_SIZE, "key:%s", submission->idempotency_key);
    return out;
}

/* What admitting a message has decided, to be carried out once nothing can refuse it. */
struct admission {
    const struct tenant *limited; /* whose limits it counts against, or NULL */
    struct opt_word word;
};

static enum smc_err check_permission(struct service *service, const struct submission *submission,
                                     struct fault *fault)
{
    const struct message *message = &submission->message;
    bool names_its_sender = message->origin != ORIGIN_LINE && !submission->relayed;
    enum smc_err err = permission_check_message(service->config, &service->directory, message,
                                                names_its_sender, fault);
    if (!err && opt_out_bars(service, message))
        return fault_set(fault, SMC_ERR_OPTED_OUT, "to", "%s has told this tenant to stop",
                         message->recipient);
    return err;
}

/* Nobody pays for what comes in from outside, or for a command. */
static bool is_billed(const struct service *service, const struct message *message)
{
    return message->direction == DIRECTION_OUT ||
           (message->origin == ORIGIN_LINE && !contact_is_command(service->config, message));
}

static enum smc_err check_tenant(struct service *service, struct submission *submission,
                                 struct admission *admission, struct fault *fault)
{
    struct message *message = &submission->message;
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    /* Nothing may keep a recipient from opting out, and nobody could tell a mobile of a refusal. */
    admission->word = opt_words_read(service, message);
    bool stops = admission->word.tenant && admission->word.keyword == KEYWORD_OPT_OUT &&
                 message->direction != DIRECTION_OUT;
    if (message->origin == ORIGIN_MOBILE ||
        (stops && (message->origin == ORIGIN_LINE || submission->relayed)))
        return SMC_OK;
    enum smc_err err = check_permission(service, submission, fault);
    if (err || stops)
        return err;
    /* A long message pays as its first part comes, so that nothing can cut it in two. */
    if (!(tenant_has_limits(tenant) || tenant_has_prices(tenant)) ||
        reassembly_continues(service, message))
        return SMC_OK;
    admission->limited = tenant;
    if (is_billed(service, message))
        billing_quote(service, message, reassembly_total_parts(message));
    err = tally_check(&service->tally, tenant, true, fault);
    return err ? err : billing_check(service, message, fault);
}

/* A repeat is answered whatever the tenant's limits and balance have become. */
static enum smc_err admit(struct service *service, struct submission *submission,
                          struct admission *admission, struct fault *fault)
{
    char key[STORED_KEY_SIZE];
    struct idempotency earlier;
    enum smc_err err = check_tenant(service, submission, admission, fault);
    if (err && submission->idempotency_key &&
        store_find_key(service->store, submission->message.tenant_id, stored_key(submission, key),
                       &earlier))
        return SMC_OK;
    return err;
}

/* Sets submission->earlier for a repeat. */
static enum smc_err claim_idempotency_key(struct service *service, struct submission *submission,
                                          struct fault *fault)
{
    struct idempotency entry;
    char key[STORED_KEY_SIZE];
    if (strlen(submission->idempotency_key) > IDEMPOTENCY_KEY_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "Idempotency-Key", "longer than %d bytes",
                         IDEMPOTENCY_KEY_MAX);
    memcpy(entry.digest, submission->digest, DIGEST_BYTES);
    TEXT_COPY(entry.message_id, submission->message.id);
    if (store_claim_key(service->store, submission->message.tenant_id, stored_key(submission, key),
                        service->config->delivery.idempotency.ms, &entry))
        return SMC_OK;

    if (memcmp(entry.digest, submission->digest, DIGEST_BYTES) != 0)
        return fault_set(fault, SMC_ERR_DUPLICATE, "Idempotency-Key",
                         "this key was already used for a different request");
    submission->earlier = MEMORY_NEW(struct message);
    if (!store_find_message(service->store, entry.message_id, submission->earlier))
        return fault_set(fault, SMC_ERR_DUPLICATE, "Idempotency-Key",
                         "this key was used for message %s, since erased", entry.message_id);
    return SMC_OK;
}

static void forget_earlier(struct submission *submission)
{
    if (submission->earlier)
        message_clear(submission->earlier);
    free(submission->earlier);
    submission->earlier = NULL;
}

static void store_submission(struct service *service, struct message *message,
                             struct whole_messages *made)
{
    if (reassembly_is_part(message)) {
        reassembly_add_part(service, message, made);
        return;
    }
    pid_rules_apply(service, message);
    step_enqueue(service, message);
    TEXT_COPY(made->ids[0], message->id);
    made->count = 1;
}

/* Completes the message, and checks what does not depend on its tenant. */
static enum smc_err prepare(struct service *service, struct submission *submission,
                            struct fault *fault)
{
    struct message *message = &submission->message;
    forget_earlier(submission);
    submission->made.count = 0;
    state_restart(message);
    billing_quote(service, message, 0);
    give_default_sender(service, message);
    boxes_split_extension(service, message);
    message->direction = direction_of(submission);
    if (local_time_resolve(service, submission, fault))
        return SMC_ERR_INVALID;
    step_begin(service, message);
    set_validity(service, message, submission->valid_for_ms);

    enum smc_err err = check_times(service, message, fault);
    if (!err)
        err = pid_rules_check(message, fault);
    return err ? err : check_speakable(service, message, fault);
}

enum smc_err accept_submission(struct service *service, struct submission *submission,
                               struct fault *fault)
{
    struct message *message = &submission->message;
    bool from_line = message->origin == ORIGIN_LINE;
    struct admission admission = { 0 };
    enum smc_err err = prepare(service, submission, fault);
    if (!err && from_line)
        err = line_sender_admit(service, submission, fault);
    if (!err)
        err = admit(service, submission, &admission, fault);
    if (!err && submission->idempotency_key)
        err = claim_idempotency_key(service, submission, fault);
    if (err || submission->earlier)
        return err;

    if (admission.limited)
        tally_charge(&service->tally, admission.limited, true);
    billing_charge(service, message);
    if (from_line)
        line_sender_record(service, submission);
    store_submission(service, message, &submission->made);
    event_publish_acceptance(service, message);
    opt_words_obey(service, admission.word, message);
    return SMC_OK;
}

enum smc_err accept_quote(struct service *service, struct submission *submission,
                          struct fault *fault)
{
    enum smc_err err = prepare(service, submission, fault);
    if (!err)
        err = check_permission(service, submission, fault);
    if (!err)
        billing_quote(service, &submission->message, submission->message.body.count);
    return err;
}

void submission_clear(struct submission *submission)
{
    forget_earlier(submission);
    message_clear(&submission->message);
}

struct submission *submissions_add(struct submissions *list)
{
    list->items = memory_resize(list->items, list->count + 1, sizeof *list->items);
    list->items[list->count] = (struct submission){ .message = MESSAGE_BLANK };
    return &list->items[list->count++];
}

void submissions_clear(struct submissions *list)
{
    for (size_t i = 0; i < list->count; i++)
        submission_clear(&list->items[i]);
    free(list->items);
    *list = (struct submissions){ 0 };
}
