/* json_list.h - reads {"NAME": [...]} one item at a time, so that a long list never stands in
 * memory as a tree and work on its start need not wait for its end. A copy of the struct keeps
 * the place. To learn what is wrong with a broken text, parse all of it with jansson. */
#pragma once
#include <jansson.h>

#include "gateway/base/reader.h"

struct json_list {
    struct reader rest;
    enum { JSON_LIST_BROKEN, JSON_LIST_OPEN, JSON_LIST_ENDED } state;
};

/* The text is borrowed, and holds no NUL. An empty list, or a second member, counts as broken. */
struct json_list json_list_open(struct reader text, const char *name);
/* A new reference, or NULL once the state is not JSON_LIST_OPEN. */
json_t *json_list_next(struct json_list *list);
