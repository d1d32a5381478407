/* submit.h - stores one message from a telephone, and makes the answer that the telephone gets. */
#pragma once
#include "channels/link/link.h"
#include "channels/worker/call/access.h"
#include "channels/worker/worker.h"
#include "gateway/service/accept/accept.h"

struct caller {
    char number[NUMBER_SIZE]; /* "" when the call has none */
    struct access access;
};

/* A submission with the caller's part filled in. */
struct submission submit_submission(const struct caller *caller);

struct submit;

/* `answered` is called once, from the loop: after the commit, or with a refusal, at the latest
 * after centre.store_within. The submit is then gone. */
struct submit *submit_start(struct worker *worker, const struct caller *caller,
                            const struct link_message *message,
                            void (*answered)(void *arg, const struct link_answer *answer),
                            void *arg);
/* `answered` will not be called. The message may still be stored. */
void submit_abandon(struct submit *submit);
