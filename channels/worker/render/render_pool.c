#include "channels/worker/render/render_pool.h"

#include <event2/event.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "gateway/base/memory.h"

enum { NICENESS = 5 };

STAILQ_HEAD(productions, production);

struct studio {
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    struct productions ordered, finished;
    bool closing;
    struct event *hand_over;
    struct prompt_cache *prompts;
    unsigned thread_count;
    pthread_t threads[];
};

static struct production *take_first(struct productions *list)
{
    struct production *production = STAILQ_FIRST(list);
    if (production)
        STAILQ_REMOVE_HEAD(list, link);
    return production;
}

/* On Linux this is the thread's alone, and the programs that it starts inherit it. */
static void yield_to_audio(void)
{
    id_t thread = (id_t)gettid();
    sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){ 0 });
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + NICENESS);
}

static void produce(struct studio *studio, struct production *production)
{
    if (production->cancelled)
        return;
    if (production->channel == CHANNEL_FAX)
        production_print(production);
    else
        production_speak(production, studio->prompts);
}

static void *work(void *arg)
{
    struct studio *studio = arg;
    yield_to_audio();
    pthread_mutex_lock(&studio->mutex);
    while (!studio->closing || !STAILQ_EMPTY(&studio->ordered)) {
        struct production *production = take_first(&studio->ordered);
        if (!production) {
            pthread_cond_wait(&studio->wake, &studio->mutex);
            continue;
        }
        pthread_mutex_unlock(&studio->mutex);
        produce(studio, production);
        pthread_mutex_lock(&studio->mutex);
        STAILQ_INSERT_TAIL(&studio->finished, production, link);
        event_active(studio->hand_over, 0, 0);
    }
    pthread_mutex_unlock(&studio->mutex);
    return NULL;
}

static void hand_over(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct studio *studio = arg;
    struct productions finished = STAILQ_HEAD_INITIALIZER(finished);
    pthread_mutex_lock(&studio->mutex);
    STAILQ_CONCAT(&finished, &studio->finished);
    pthread_mutex_unlock(&studio->mutex);
    for (struct production *production; (production = take_first(&finished));) {
        if (production->cancelled)
            production_free(production);
        else
            production->done(production->arg);
    }
}

struct studio *studio_new(struct event_base *base, unsigned threads)
{
    struct studio *studio = memory_zeroed(1, sizeof *studio + threads * sizeof(pthread_t));
    pthread_mutex_init(&studio->mutex, NULL);
    pthread_cond_init(&studio->wake, NULL);
    STAILQ_INIT(&studio->ordered);
    STAILQ_INIT(&studio->finished);
    studio->hand_over = memory_checked(event_new(base, -1, 0, hand_over, studio));
    studio->prompts = prompt_cache_new();
    for (; studio->thread_count < threads; studio->thread_count++)
        if (pthread_create(&studio->threads[studio->thread_count], NULL, work, studio) != 0)
            memory_checked(NULL);
    return studio;
}

void studio_free(struct studio *studio)
{
    pthread_mutex_lock(&studio->mutex);
    studio->closing = true;
    pthread_cond_broadcast(&studio->wake);
    pthread_mutex_unlock(&studio->mutex);
    for (unsigned i = 0; i < studio->thread_count; i++)
        pthread_join(studio->threads[i], NULL);
    hand_over(-1, 0, studio);
    event_free(studio->hand_over);
    prompt_cache_free(studio->prompts);
    pthread_cond_destroy(&studio->wake);
    pthread_mutex_destroy(&studio->mutex);
    free(studio);
}

void studio_order(struct studio *studio, struct production *production, void (*done)(void *arg),
                  void *arg)
{
    production->done = done;
    production->arg = arg;
    pthread_mutex_lock(&studio->mutex);
    STAILQ_INSERT_TAIL(&studio->ordered, production, link);
    pthread_cond_signal(&studio->wake);
    pthread_mutex_unlock(&studio->mutex);
}

void studio_cancel(struct production *production)
{
    production->cancelled = true;
}
