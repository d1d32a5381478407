#include "channels/worker/render/render_pool.h"

#include <event2/event.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "gateway/base/memory.h"

enum { NICENESS = 5 };

STAILQ_HEAD(renderings, rendering);

struct render_pool {
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    struct renderings ordered, finished;
    bool closing;
    struct event *hand_over;
    struct prompt_cache *prompts;
    unsigned thread_count;
    pthread_t threads[];
};

static struct rendering *take_first(struct renderings *list)
{
    struct rendering *rendering = STAILQ_FIRST(list);
    if (rendering)
        STAILQ_REMOVE_HEAD(list, link);
    return rendering;
}

/* On Linux this is the thread's alone, and the programs that it starts inherit it. */
static void yield_to_audio(void)
{
    id_t thread = (id_t)gettid();
    sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){ 0 });
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + NICENESS);
}

static void produce(struct render_pool *pool, struct rendering *rendering)
{
    if (rendering->cancelled)
        return;
    if (rendering->channel == CHANNEL_FAX)
        rendering_print(rendering);
    else
        rendering_speak(rendering, pool->prompts);
}

static void *work(void *arg)
{
    struct render_pool *pool = arg;
    yield_to_audio();
    pthread_mutex_lock(&pool->mutex);
    while (!pool->closing || !STAILQ_EMPTY(&pool->ordered)) {
        struct rendering *rendering = take_first(&pool->ordered);
        if (!rendering) {
            pthread_cond_wait(&pool->wake, &pool->mutex);
            continue;
        }
        pthread_mutex_unlock(&pool->mutex);
        produce(pool, rendering);
        pthread_mutex_lock(&pool->mutex);
        STAILQ_INSERT_TAIL(&pool->finished, rendering, link);
        event_active(pool->hand_over, 0, 0);
    }
    pthread_mutex_unlock(&pool->mutex);
    return NULL;
}

static void hand_over(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct render_pool *pool = arg;
    struct renderings finished = STAILQ_HEAD_INITIALIZER(finished);
    pthread_mutex_lock(&pool->mutex);
    STAILQ_CONCAT(&finished, &pool->finished);
    pthread_mutex_unlock(&pool->mutex);
    for (struct rendering *rendering; (rendering = take_first(&finished));) {
        if (rendering->cancelled)
            rendering_free(rendering);
        else
            rendering->done(rendering->arg);
    }
}

struct render_pool *render_pool_new(struct event_base *base, unsigned threads)
{
    struct render_pool *pool = memory_zeroed(1, sizeof *pool + threads * sizeof(pthread_t));
    pthread_mutex_init(&pool->mutex, NULL);
    pthread_cond_init(&pool->wake, NULL);
    STAILQ_INIT(&pool->ordered);
    STAILQ_INIT(&pool->finished);
    pool->hand_over = memory_checked(event_new(base, -1, 0, hand_over, pool));
    pool->prompts = prompt_cache_new();
    for (; pool->thread_count < threads; pool->thread_count++)
        if (pthread_create(&pool->threads[pool->thread_count], NULL, work, pool) != 0)
            memory_checked(NULL);
    return pool;
}

void render_pool_free(struct render_pool *pool)
{
    pthread_mutex_lock(&pool->mutex);
    pool->closing = true;
    pthread_cond_broadcast(&pool->wake);
    pthread_mutex_unlock(&pool->mutex);
    for (unsigned i = 0; i < pool->thread_count; i++)
        pthread_join(pool->threads[i], NULL);
    hand_over(-1, 0, pool);
    event_free(pool->hand_over);
    prompt_cache_free(pool->prompts);
    pthread_cond_destroy(&pool->wake);
    pthread_mutex_destroy(&pool->mutex);
    free(pool);
}

void render_pool_order(struct render_pool *pool, struct rendering *rendering,
                       void (*done)(void *arg), void *arg)
{
    rendering->done = done;
    rendering->arg = arg;
    pthread_mutex_lock(&pool->mutex);
    STAILQ_INSERT_TAIL(&pool->ordered, rendering, link);
    pthread_cond_signal(&pool->wake);
    pthread_mutex_unlock(&pool->mutex);
}

void render_pool_cancel(struct rendering *rendering)
{
    rendering->cancelled = true;
}
