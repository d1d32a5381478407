#include "gateway/service/accept/line_sender.h"

#include <sodium.h>

#include "gateway/base/text.h"
#include "gateway/service/deliver/subscriber.h"

enum { REPEAT_KEY_SIZE = 8 + 2 * DIGEST_BYTES };

/* STI 27 3.2.14 names sender, TP-MR and destination. The content counts too, because some
 * telephones restart TP-MR and set TP-RD on first tries. */
static void repeat_key(const struct message *message, char key[REPEAT_KEY_SIZE])
{
    struct writer identity = { 0 };
    writer_format(&identity, "%s/%d/%u/%s/%d/", message->sender, message->sender_box, message->mr,
                  message->recipient, message->recipient_box);
    for (size_t i = 0; i < message->body.count; i++)
        writer_bytes(&identity, message->body.parts[i].bytes, message->body.parts[i].len);
    uint8_t digest[DIGEST_BYTES];
    crypto_generichash(digest, sizeof digest, identity.bytes, identity.len, NULL, 0);
    writer_free(&identity);

    char hex[2 * DIGEST_BYTES + 1];
    text_format(key, REPEAT_KEY_SIZE, "mr:%s",
                sodium_bin2hex(hex, sizeof hex, digest, sizeof digest));
}

static enum smc_err find_tenant(struct service *service, struct submission *submission,
                                struct fault *fault)
{
    struct message *message = &submission->message;
    struct subscriber line;
    if (!*message->sender)
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "the call has no calling number");
    store_find_subscriber(service->store, message->sender, &line);
    if (line.subscribed) {
        message->tenant_id = line.tenant_id;
        return SMC_OK;
    }
    const struct tenant *owner =
        directory_tenant_named(&service->directory, submission->access_tenant);
    if (!service->config->centre.enrol || !owner)
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "the line is not subscribed");
    message->tenant_id = owner->id;
    return SMC_OK;
}

enum smc_err line_sender_admit(struct service *service, struct submission *submission,
                               struct fault *fault)
{
    enum smc_err err = find_tenant(service, submission, fault);
    if (err || !submission->reject_duplicates)
        return err;
    char key[REPEAT_KEY_SIZE];
    struct idempotency earlier;
    repeat_key(&submission->message, key);
    if (store_find_key(service->store, submission->message.tenant_id, key, &earlier))
        return fault_set(fault, SMC_ERR_DUPLICATE, NULL, "a repeat of message %s",
                         earlier.message_id);
    return SMC_OK;
}

/* Changes the record as the submission calls for; false if it calls for nothing. */
static bool amend_record(struct subscriber *line, const struct submission *submission)
{
    const struct message *message = &submission->message;
    /* What one family's telephone can show says nothing of another's on the same line. */
    bool same_protocol = !line->subscribed || text_equal(line->protocol, submission->protocol);
    bool sent_ucs2 = same_protocol && message->body.count > 0 &&
                     dcs_alphabet(message->body.parts[0].dcs) == ALPHABET_UCS2;
    if (line->subscribed && (line->shows_ucs2 || !sent_ucs2))
        return false;
    if (!line->subscribed) {
        line->subscribed = true;
        line->tenant_id = message->tenant_id;
        TEXT_COPY(line->protocol, submission->protocol);
    }
    line->shows_ucs2 |= sent_ucs2;
    return true;
}

/* Few messages teach anything. Those that do read the record again under its lock, or they could
 * undo what the operator has just changed. */
static void learn_about_line(struct service *service, const struct submission *submission)
{
    const char *number = submission->message.sender;
    struct subscriber line;
    store_find_subscriber(service->store, number, &line);
    if (!amend_record(&line, submission))
        return;
    subscriber_lock(service, number, &line);
    if (amend_record(&line, submission))
        subscriber_save(service, &line);
}

void line_sender_record(struct service *service, const struct submission *submission)
{
    const struct message *message = &submission->message;
    char key[REPEAT_KEY_SIZE];
    struct idempotency entry = { 0 };
    learn_about_line(service, submission);
    repeat_key(message, key);
    TEXT_COPY(entry.message_id, message->id);
    store_claim_key(service->store, message->tenant_id, key,
                    service->config->delivery.idempotency.ms, &entry);
}
