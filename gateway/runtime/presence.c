#include "gateway/runtime/presence.h"

#include "gateway/base/text.h"

static LIST_HEAD(, presence) presences;
static void (*watcher)(void *arg);
static void *watcher_arg;

void presence_add(struct presence *presence)
{
    LIST_INSERT_HEAD(&presences, presence, entry);
    presence_changed();
}

void presence_remove(struct presence *presence)
{
    LIST_REMOVE(presence, entry);
    presence_changed();
}

void presence_changed(void)
{
    if (watcher)
        watcher(watcher_arg);
}

void presence_watch(void (*changed)(void *arg), void *arg)
{
    watcher = changed;
    watcher_arg = arg;
}

json_t *presence_snapshot(void)
{
    json_t *list = json_array();
    for (struct presence *each = LIST_FIRST(&presences); each; each = LIST_NEXT(each, entry)) {
        struct health health = { 0 };
        each->report(each, &health);
        text_mend_utf8(health.error);
        json_array_append_new(
            list, json_pack("{ss ss sb ss* so*}", "kind", peer_kind_names[each->peer->kind], "name",
                            each->peer->name, "up", health.up, "error",
                            *health.error ? health.error : NULL, "details", health.details));
    }
    return list;
}
