/* class.h - what a protocol implements to stand behind link.h. To add one, declare its class
 * here and list it in link.c. */
#pragma once
#include "channels/link/host.h"

/* A member of each protocol's own state. link.c fills it in after `create`. */
struct link {
    const struct link_class *class;
    enum link_end end;
    bool block_lost; /* the block that `step` is given has a hole */
};

/* Only `destroy` is called once `step` has returned an end, or after `hang_up`. */
struct link_class {
    const char *name;
    /* The setup is borrowed. NULL for a role that this class does not play: another of the same
     * name may. */
    struct link *(*create)(const struct link_setup *setup);
    void (*destroy)(struct link *link);
    enum link_end (*step)(struct link *link, const int16_t *in, int16_t *out, size_t count);
    void (*hang_up)(struct link *link);
    /* The rest may be NULL. */
    enum smc_err (*check)(const struct config *config, const struct link_message *message,
                          struct fault *fault);
    void (*answer)(struct link *link, const struct link_answer *answer);
    void (*key)(struct link *link, char key);
    enum smc_err (*prompt)(struct link *link, const struct link_prompt *prompt,
                           struct fault *fault);
    void (*reply)(struct link *link, const struct link_reply *reply);
    const char *(*protocol)(const struct link *link); /* NULL: it is the name */
};

extern const struct link_class p1_class, p2_class, voice_class, fax_class;
extern const struct link_class ydt_fsk_centre_class, ydt_dtmf_centre_class;
extern const struct link_class ydt_fsk_phone_class, ydt_dtmf_phone_class;
