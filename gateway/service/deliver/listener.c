#include "gateway/service/deliver/listener.h"

#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/derived.h"
#include "gateway/service/deliver/opt_out.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/store/idempotency.h"

enum { MINUTE_MS = 60 * 1000, DAY_MS = 24 * 60 * MINUTE_MS };
/* The notice ignores the hours, since the caller is awake; so it must not come much later. */
enum { NOTICE_VALID_MS = 15 * MINUTE_MS };

void listener_note(struct message *message, const struct attempt *attempt)
{
    if (attempt->declined || attempt->opted_out)
        message->listener = LISTENER_REFUSED;
    else if (message->channel == CHANNEL_VOICE && attempt->cause == CAUSE_DELIVERED)
        message->listener = attempt->confirmed ? LISTENER_CONFIRMED : LISTENER_HEARD;
}

static void protect_line(struct service *service, const char *number)
{
    struct subscriber line;
    subscriber_lock(service, number, &line);
    if (line.protected)
        return;
    line.protected = true;
    subscriber_save(service, &line);
    log_info("a listener refused spoken calls", LOG_TEXT("line", number));
}

void listener_obey(struct service *service, const struct message *message,
                   const struct attempt *attempt)
{
    struct opt_out entry = { .tenant_id = message->tenant_id, .source = OPT_OUT_BY_KEY };
    TEXT_COPY(entry.number, message->recipient);
    if (attempt->declined)
        protect_line(service, message->target);
    if (attempt->opted_out)
        opt_out_add(service, &entry, message);
}

void listener_tell_enrolment_failed(struct service *service, const char *number)
{
    struct subscriber line;
    struct message call = MESSAGE_BLANK;
    struct idempotency told = { 0 };
    char key[NUMBER_SIZE + 16];
    uuid_make(told.message_id);
    TEXT_FORMAT(key, "enrolment:%s", number);
    store_find_subscriber(service->store, number, &line);
    if (!service->config->speech.enabled || line.subscribed || line.protected ||
        !store_claim_key(service->store, TENANT_OPERATOR, key, DAY_MS, &told))
        return;

    const char *text =
        language_find(subscriber_language(service->config, &line))->spoken[SAY_NOT_ENROLLED];
    TEXT_COPY(call.sender, number);
    /* A voice needs the accents, which a display may not have. */
    struct message notice = derived_exact_notice(service, &call, text);
    notice.medium = CHANNEL_VOICE;
    notice.urgent = true;
    notice.expires_ms = service->now_ms + NOTICE_VALID_MS;
    derived_send(service, &line, &notice);
    message_clear(&notice);
}
