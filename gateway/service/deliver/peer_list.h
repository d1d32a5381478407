/* peer_list.h - every way out that anything names: a process, a route or a waiting message. */
#pragma once
#include "gateway/service/service.h"

struct peer_entry {
    struct peer peer;
    enum peer_condition condition;
    char error[PEER_ERROR_SIZE];
    int64_t failed_ms;   /* of the last attempt that failed through its fault, or 0 */
    bool routed;         /* a route leads to it */
    bool excused;        /* an account may be unbound, and a link disabled, with nothing wrong */
    bool is_application; /* an SMPP account of that role */
    int64_t waiting, oldest_ms;
};

struct peer_list {
    struct peer_entry *items; /* by kind and name; the caller frees them */
    size_t count;
};

/* It counts the whole queue, so it takes as long as that is. */
struct peer_list peer_list_read(struct service *service);
/* Whether something is wrong with it that holds up messages, or will. */
bool peer_entry_is_in_trouble(const struct peer_entry *entry);
