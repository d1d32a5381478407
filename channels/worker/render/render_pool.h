/* render_pool.h - makes productions on threads of its own, so that no call's audio waits for a
 * synthesiser. Its functions are called on the event loop. */
#pragma once
#include "channels/worker/render/rendering.h"

struct event_base;
struct studio;

struct studio *studio_new(struct event_base *base, unsigned threads);
/* Once every order is done or cancelled. */
void studio_free(struct studio *studio);

/* The production is the studio's until `done` is called, from the loop. */
void studio_order(struct studio *studio, struct production *production, void (*done)(void *arg),
                  void *arg);
/* In place of `done`, the studio frees it. */
void studio_cancel(struct production *production);
