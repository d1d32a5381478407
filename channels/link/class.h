/* class.h - what a protocol implements to stand behind link.h. To add one, declare its class
 * here and list it in link.c. */
#pragma once
#include "channels/link/link.h"

/* A member of each protocol's own state. link.c fills it in after `create`. */
struct link {
    const struct link_class *class;
    enum link_end end;
};

/* Only `destroy` is called once `step` has returned an end, or after `hang_up`. */
struct link_class {
    const char *name;
    /* The setup is borrowed. NULL when the protocol has no such role. */
    struct link *(*create)(const struct link_setup *setup);
    void (*destroy)(struct link *link);
    enum link_end (*step)(struct link *link, const int16_t *in, int16_t *out, size_t count);
    void (*hang_up)(struct link *link);
    void (*answer)(struct link *link, const struct link_answer *answer); /* may be NULL */
    void (*key)(struct link *link, char key);                            /* may be NULL */
};

extern const struct link_class p1_class;
