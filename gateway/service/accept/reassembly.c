#include "gateway/service/accept/reassembly.h"

#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/model/webhook.h"
#include "gateway/service/accept/pid_rules.h"
#include "gateway/service/deliver/billing.h"
#include "gateway/service/deliver/step.h"
#include "gateway/store/messages.h"
#include "gateway/store/queues.h"

/* A sender that keeps repeating one part has its set sent on at this size. */
enum { WAITING_PARTS_MAX = 2 * BODY_PARTS_MAX };

/* An SMPP peer's part can be too long for one TPDU. Its pieces then all have its index. */
static struct concatenation concatenation_of(const struct message *message)
{
    const struct body *body = &message->body;
    struct concatenation first, last;
    if (body->count == 0 || !user_data_concatenation(&body->parts[0], &first) ||
        !user_data_concatenation(&body->parts[body->count - 1], &last) || first.index != last.index)
        return (struct concatenation){ 0 };
    return first;
}

static void renumber(struct user_data *part, size_t index, size_t total)
{
    struct reader header = user_data_header(part), value;
    for (uint8_t id; header_next(&header, &id, &value);)
        if ((id == HEADER_CONCATENATION || id == HEADER_WIDE_CONCATENATION) && value.left > 2) {
            uint8_t *end = part->bytes + (value.next - part->bytes) + value.left;
            end[-2] = (uint8_t)total;
            end[-1] = (uint8_t)index;
        }
}

/* Each piece gets an index of its own, and the gaps stay. */
static struct body join_bodies(const struct message *const by_index[256], size_t total)
{
    struct body body = { 0 };
    size_t added = 0, shift = 0;
    for (size_t index = 1; index < 256; index++)
        added += by_index[index] ? by_index[index]->body.count - 1 : 0;
    for (size_t index = 1; index < 256; index++)
        for (size_t i = 0; by_index[index] && i < by_index[index]->body.count; i++) {
            shift += i > 0;
            body_append(&body, &by_index[index]->body.parts[i]);
            if (added)
                renumber(&body.parts[body.count - 1], index + shift, total + added);
        }
    return body;
}

size_t reassembly_total_parts(const struct message *message)
{
    size_t total = concatenation_of(message).total;
    return total > message->body.count ? total : message->body.count;
}

bool reassembly_is_part(const struct message *message)
{
    return concatenation_of(message).total > 1;
}

/* by_index[i] becomes the first part that came with index i. Returns how many differ. */
static size_t arrange(const struct messages *parts, const struct message *by_index[256])
{
    size_t distinct = 0;
    for (size_t i = 0; i < parts->count; i++) {
        uint8_t index = concatenation_of(&parts->items[i]).index;
        if (!by_index[index]) {
            by_index[index] = &parts->items[i];
            distinct++;
        }
    }
    return distinct;
}

static void make_whole(struct service *service, struct messages *parts, struct whole_messages *made)
{
    const struct message *by_index[256] = { 0 };
    arrange(parts, by_index);
    struct message whole = message_derive(&parts->items[0]);
    json_object_del(whole.extra, EXTRA_CALLBACK_URL); /* Each part reports to its own. */
    body_free(&whole.body);
    whole.body = join_bodies(by_index, concatenation_of(&parts->items[0]).total);
    step_begin(service, &whole);
    whole.created_ms = parts->items[0].created_ms;
    pid_rules_apply(service, &whole);
    for (size_t i = 0; i < parts->count; i++)
        billing_join(service, &parts->items[i], &whole);
    if (!billing_complete(service, &whole))
        whole.cause = CAUSE_NO_CREDIT;
    step_enqueue(service, &whole);

    for (size_t i = 0; i < parts->count; i++) {
        TEXT_COPY(parts->items[i].parent_id, whole.id);
        step_follow(service, &parts->items[i], EVENT_JOIN, whole.id);
    }
    if (!body_is_complete(&whole.body))
        log_warning("a long message goes on without all its parts",
                    LOG_TEXT("message_id", whole.id), LOG_INT("parts", whole.body.count));
    TEXT_COPY(made->ids[made->count], whole.id);
    made->count++;
    message_clear(&whole);
}

/* Another text under an index that is taken means that the reference is being used again. */
static bool starts_another_message(const struct messages *waiting, const struct message *part)
{
    const struct message *by_index[256] = { 0 };
    arrange(waiting, by_index);
    const struct message *rival = by_index[concatenation_of(part).index];
    const struct user_data *ours = part->body.parts, *theirs = rival ? rival->body.parts : ours;
    return waiting->count >= WAITING_PARTS_MAX || theirs->len != ours->len ||
           memcmp(theirs->bytes, ours->bytes, ours->len) != 0;
}

static struct messages lock_set(struct service *service, const struct message *part,
                                char queue[QUEUE_SIZE])
{
    struct concatenation concatenation = concatenation_of(part);
    queue_name_for_parts(queue, part, &concatenation);
    store_lock(service->store, queue);
    return store_take_queued(service->store, queue, WAITING_PARTS_MAX);
}

bool reassembly_continues(struct service *service, const struct message *message)
{
    if (!reassembly_is_part(message))
        return false;
    char queue[QUEUE_SIZE];
    struct messages waiting = lock_set(service, message, queue);
    bool continues = waiting.count > 0 && !starts_another_message(&waiting, message);
    messages_clear(&waiting);
    return continues;
}

void reassembly_add_part(struct service *service, struct message *part, struct whole_messages *made)
{
    struct concatenation concatenation = concatenation_of(part);
    part->kind = KIND_PART;
    step_take(service, part, EVENT_GATHER);
    part->due_ms = service->now_ms + service->config->delivery.join_within.ms;

    struct messages parts = lock_set(service, part, part->queue);
    if (starts_another_message(&parts, part))
        make_whole(service, &parts, made);
    messages_clear(&parts);
    step_enqueue(service, part);

    const struct message *by_index[256] = { 0 };
    parts = store_take_queued(service->store, part->queue, WAITING_PARTS_MAX);
    if (arrange(&parts, by_index) == concatenation.total)
        make_whole(service, &parts, made);
    messages_clear(&parts);
}

void reassembly_give_up(struct service *service, const struct message *part,
                        struct whole_messages *made)
{
    struct messages parts = store_take_queued(service->store, part->queue, WAITING_PARTS_MAX);
    if (parts.count > 0)
        make_whole(service, &parts, made);
    messages_clear(&parts);
}
