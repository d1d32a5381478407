/* render_pool.h - makes renderings on threads of its own, so that no call's audio waits for a
 * synthesiser. Its functions are called on the event loop. */
#pragma once
#include "channels/worker/render/rendering.h"

struct event_base;
struct render_pool;

struct render_pool *render_pool_new(struct event_base *base, unsigned threads);
/* Call only when every order is done or cancelled. */
void render_pool_free(struct render_pool *pool);

/* The rendering is the pool's until `done` is called, from the loop. */
void render_pool_order(struct render_pool *pool, struct rendering *rendering,
                       void (*done)(void *arg), void *arg);
/* `done` will not be called, and the pool frees the rendering. */
void render_pool_cancel(struct rendering *rendering);
