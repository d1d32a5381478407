#include "gateway/service/accept/mobile_text.h"

#include <sodium.h>

#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/service/accept/accept.h"
#include "gateway/service/accept/opt_words.h"
#include "gateway/service/accept/reassembly.h"
#include "gateway/sms/pid.h"
#include "gateway/store/correspondents.h"
#include "gateway/store/idempotency.h"
#include "gateway/store/subscribers.h"

/* How long a centre may stay down after a commit, and still know the text that it finds again. */
#define REMEMBERED_MS (INT64_C(90) * 24 * 3600 * 1000)

enum { KEY_SIZE = QUEUE_SIZE + 2 * DIGEST_BYTES + 2 };

static bool is_inbox_of(const struct service *service, const char *number, int tenant_id)
{
    const struct route *route = directory_route(&service->directory, number);
    return *number && route && route->kind == ROUTE_INBOX && route->tenant_id == tenant_id;
}

static bool is_line_of(struct service *service, const char *number, int tenant_id)
{
    struct subscriber line;
    store_find_subscriber(service->store, number, &line);
    return line.subscribed && line.tenant_id == tenant_id;
}

/* A tenant may write under any name or number, so a reply goes to that only if it is the tenant's
 * own. Otherwise the tenant gets it, under its usual number if it has one. A telephone's reply is
 * not its tenant's to read, so it has no reader once the line has gone or changed hands. */
static bool address_reply(struct service *service, struct correspondent *writer)
{
    const struct tenant *tenant = directory_tenant(&service->directory, writer->tenant_id);
    if (writer->is_line)
        return is_line_of(service, writer->number, writer->tenant_id);
    if (!tenant)
        return false;
    if (is_inbox_of(service, writer->number, tenant->id) ||
        is_line_of(service, writer->number, tenant->id))
        return true;
    bool has_number = is_inbox_of(service, tenant->default_sender, tenant->id);
    TEXT_COPY(writer->number, has_number ? tenant->default_sender : "");
    writer->box = BOX_NONE;
    return true;
}

static bool find_called(struct service *service, const char *called, struct correspondent *out)
{
    struct subscriber line;
    const struct route *route = directory_route(&service->directory, called);
    store_find_subscriber(service->store, called, &line);
    *out = (struct correspondent){ .tenant_id = TENANT_OPERATOR, .box = BOX_NONE };
    TEXT_COPY(out->number, called);
    return line.subscribed || (route && route->kind == ROUTE_INBOX);
}

/* Its number is "" for the tenant's inbox as such. */
static struct correspondent find_reader(struct service *service, const struct mobile_text *text,
                                        const struct message *message)
{
    struct correspondent reader;
    struct number fallback;
    if (*text->called && find_called(service, text->called, &reader))
        return reader;
    /* Somebody else may write to the mobile between two parts of its text. */
    if (reassembly_is_part(message) &&
        store_reader_of_parts(service->store, message->peer, text->sender, &reader))
        return reader;
    if (text->reply_within_ms > 0 &&
        store_last_writer(service->store, &text->peer, text->sender,
                          service->now_ms - text->reply_within_ms, &reader) == 1 &&
        address_reply(service, &reader))
        return reader;

    reader = (struct correspondent){ .tenant_id = TENANT_OPERATOR, .box = BOX_NONE };
    const char *inbound_to =
        *text->inbound_to ? text->inbound_to : service->config->centre.inbound_to;
    /* inbound_to may be a mobile, whose own texts must not be sent back to it. */
    if (!dialplan_parse(&service->config->dialplan, inbound_to, NULL, &fallback, NULL) &&
        !text_equal(fallback.text, text->sender)) {
        TEXT_COPY(reader.number, fallback.text);
        reader.box = fallback.box;
    }
    return reader;
}

/* A shared number cannot say whom a stop word means, so it holds for all who wrote from it. */
static void stop_all_writers(struct service *service, const struct mobile_text *text,
                             const struct message *message)
{
    struct message unrouted = *message; /* It borrows the body. */
    TEXT_COPY(unrouted.recipient, message->peer);
    struct opt_word word = opt_words_read(service, &unrouted);
    if (!word.tenant || word.keyword != KEYWORD_OPT_OUT)
        return;
    json_t *ids = store_list_writers(service->store, &text->peer, text->sender);
    for (size_t i = 0; i < json_array_size(ids); i++) {
        word.tenant =
            directory_tenant(&service->directory, (int)json_integer_value(json_array_get(ids, i)));
        opt_words_obey(service, word, message);
    }
    json_decref(ids);
}

static void make_key(const struct mobile_text *text, const char *label, struct idempotency *entry,
                     char key[KEY_SIZE])
{
    char hex[2 * DIGEST_BYTES + 1];
    crypto_generichash(entry->digest, DIGEST_BYTES, (const uint8_t *)text->identity,
                       strlen(text->identity), NULL, 0);
    sodium_bin2hex(hex, sizeof hex, entry->digest, DIGEST_BYTES);
    text_format(key, KEY_SIZE, "%s:%s", label, hex);
}

enum smc_err mobile_text_accept(struct service *service, const struct mobile_text *text,
                                struct fault *fault)
{
    char label[QUEUE_SIZE], key[KEY_SIZE];
    struct idempotency entry;
    queue_name_for_peer(label, &text->peer);
    if (text->identity) {
        make_key(text, label, &entry, key);
        store_lock(service->store, key);
        if (store_find_key(service->store, TENANT_OPERATOR, key, &entry))
            return SMC_OK;
    }

    struct submission submission = { .message = MESSAGE_BLANK };
    struct message *message = &submission.message;
    message->origin = ORIGIN_MOBILE;
    message->pid = text->pid == PID_FAX ? PID_PLAIN : text->pid;
    message->body = body_copy(&text->body);
    TEXT_COPY(message->peer, label);
    TEXT_COPY(message->sender, text->sender);
    struct correspondent reader = find_reader(service, text, message);
    message->tenant_id = reader.tenant_id;
    message->recipient_box = reader.box;
    TEXT_COPY(message->recipient, *reader.number ? reader.number : message->peer);

    enum smc_err err = accept_submission(service, &submission, fault);
    if (!err && !text_equal(text->called, message->recipient))
        stop_all_writers(service, text, message);
    if (!err && text->identity) {
        TEXT_COPY(entry.message_id, message->id);
        store_claim_key(service->store, TENANT_OPERATOR, key, REMEMBERED_MS, &entry);
    }
    submission_clear(&submission);
    return err;
}
