#include "channels/sim/joiner.h"

#include <stdlib.h>
#include <string.h>

#include "channels/sim/display.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

static struct link_message *copy_message(const struct link_message *message)
{
    struct link_message *copy = memory_copy(message, sizeof *message);
    copy->body = body_copy(&message->body);
    return copy;
}

static void free_message(struct link_message *message)
{
    if (message)
        body_free(&message->body);
    free(message);
}

/* Only for a part that is known to have the element. */
static struct concatenation place_of(const struct user_data *part)
{
    struct concatenation place = { 0 };
    user_data_concatenation(part, &place);
    return place;
}

static bool belong_together(const struct link_message *a, const struct link_message *b)
{
    struct concatenation x = place_of(&a->body.parts[0]), y = place_of(&b->body.parts[0]);
    return x.reference == y.reference && x.wide == y.wide && x.total == y.total &&
           a->box == b->box && text_equal(a->parties[0].address.text, b->parties[0].address.text);
}

/* The centre repeats a part whose ACK it missed. A last part must not start a message anew. */
static bool repeats_closing(const struct joiner *joiner, const struct link_message *message)
{
    const struct link_message *closing = joiner->closing;
    const struct user_data *part = &message->body.parts[0];
    return closing && belong_together(closing, message) &&
           closing->head.scts.unix_s == message->head.scts.unix_s &&
           closing->body.parts[0].len == part->len &&
           memcmp(closing->body.parts[0].bytes, part->bytes, part->len) == 0;
}

static json_t *take_out(struct joiner *joiner, size_t at)
{
    json_t *item = display_message(joiner->pending[at]);
    free_message(joiner->pending[at]);
    for (joiner->count--; at < joiner->count; at++)
        joiner->pending[at] = joiner->pending[at + 1];
    return item;
}

json_t *joiner_add(struct joiner *joiner, const struct link_message *message)
{
    struct concatenation place;
    if (message->head.type != TPDU_DELIVER || message->body.count != 1 ||
        !user_data_concatenation(&message->body.parts[0], &place) || place.total == 1)
        return display_message(message);
    if (repeats_closing(joiner, message))
        return NULL;
    free_message(joiner->closing);
    joiner->closing = NULL;

    for (size_t at = 0; at < joiner->count; at++) {
        struct link_message *whole = joiner->pending[at];
        if (!belong_together(whole, message))
            continue;
        body_insert(&whole->body, &message->body.parts[0]);
        if (whole->body.count < place.total)
            return NULL;
        joiner->closing = copy_message(message);
        return take_out(joiner, at);
    }
    json_t *given_up = joiner->count == JOINER_PENDING_MAX ? take_out(joiner, 0) : NULL;
    joiner->pending[joiner->count++] = copy_message(message);
    return given_up;
}

json_t *joiner_pending(const struct joiner *joiner)
{
    json_t *items = json_array();
    for (size_t at = 0; at < joiner->count; at++)
        json_array_append_new(items, display_message(joiner->pending[at]));
    return items;
}

void joiner_clear(struct joiner *joiner)
{
    for (size_t at = 0; at < joiner->count; at++)
        free_message(joiner->pending[at]);
    free_message(joiner->closing);
    *joiner = (struct joiner){ 0 };
}
