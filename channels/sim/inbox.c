#include "channels/sim/inbox.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"

/* Kept as text, which takes a fifth of the room of a tree. */
struct inbox_item {
    struct inbox_item *next;
    json_int_t id;
    char *json;
};

static void drop_oldest(struct inbox *inbox)
{
    struct inbox_item *oldest = inbox->first;
    inbox->first = oldest->next;
    inbox->count--;
    free(oldest->json);
    free(oldest);
}

void inbox_add(struct inbox *inbox, json_t *item, size_t limit)
{
    char now[CLOCK_TEXT_SIZE];
    struct inbox_item *kept = MEMORY_NEW(struct inbox_item);

    kept->id = ++inbox->last_id;
    json_object_set_new(item, "id", json_integer(kept->id));
    json_object_set_new(item, "received_at", json_string(clock_format(clock_wall_ms(), now)));
    kept->json = memory_checked(json_dumps(item, JSON_COMPACT));
    json_decref(item);

    *(inbox->first ? &inbox->last->next : &inbox->first) = kept;
    inbox->last = kept;
    if (++inbox->count > limit) {
        drop_oldest(inbox);
        inbox->dropped++;
    }
}

json_t *inbox_items(const struct inbox *inbox, json_int_t after)
{
    json_t *items = json_array();
    for (const struct inbox_item *item = inbox->first; item; item = item->next)
        if (item->id > after)
            json_array_append_new(items, json_loads(item->json, JSON_ALLOW_NUL, NULL));
    return items;
}

void inbox_clear(struct inbox *inbox)
{
    while (inbox->first)
        drop_oldest(inbox);
    inbox->dropped = 0;
}
