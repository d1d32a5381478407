/* inbox.h - what a telephone has received, as JSON items, oldest first. Zeroed, it is empty. */
#pragma once
#include <jansson.h>

struct inbox_item;

struct inbox {
    struct inbox_item *first, *last;
    size_t count;
    json_int_t last_id;
    json_int_t dropped; /* to make room */
};

/* Takes the reference, and gives the item its `id` and `received_at`. */
void inbox_add(struct inbox *inbox, json_t *item, size_t limit);
/* An array of the items whose id is greater than `after`. */
json_t *inbox_items(const struct inbox *inbox, json_int_t after);
/* Ids go on from where they were. */
void inbox_clear(struct inbox *inbox);
