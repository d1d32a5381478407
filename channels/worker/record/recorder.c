#include "channels/worker/record/recorder.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "channels/worker/record/recording_folder.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"
#include "gateway/numbering/dialplan.h"

enum { BYTES_A_MS = 8 * 2 * sizeof(int16_t), UNWRITTEN_BYTES_MAX = 64 << 20 };

struct tape {
    STAILQ_ENTRY(tape) link;
    struct recorder *recorder;
    const struct config *config;
    char name[96];
    struct writer frames;
};

struct recorder {
    pthread_t thread;
    unsigned serial;
    pthread_mutex_t mutex; /* guards what follows */
    pthread_cond_t wake;
    STAILQ_HEAD(, tape) unwritten;
    size_t unwritten_bytes;
    bool stopping;
};

static void tape_free(struct tape *tape)
{
    writer_free(&tape->frames);
    free(tape);
}

static void *write_tapes(void *arg)
{
    struct recorder *recorder = arg;
    pthread_mutex_lock(&recorder->mutex);
    while (!STAILQ_EMPTY(&recorder->unwritten) || !recorder->stopping) {
        struct tape *tape = STAILQ_FIRST(&recorder->unwritten);
        if (!tape) {
            pthread_cond_wait(&recorder->wake, &recorder->mutex);
            continue;
        }
        STAILQ_REMOVE_HEAD(&recorder->unwritten, link);
        recorder->unwritten_bytes -= tape->frames.len;
        pthread_mutex_unlock(&recorder->mutex);

        struct fault fault;
        if (recording_folder_add(tape->config, tape->name, (const int16_t *)tape->frames.bytes,
                                 tape->frames.len / (2 * sizeof(int16_t)), &fault) != SMC_OK)
            log_warning("a recording was not saved", LOG_TEXT("cause", fault.detail));
        tape_free(tape);
        pthread_mutex_lock(&recorder->mutex);
    }
    pthread_mutex_unlock(&recorder->mutex);
    return NULL;
}

struct recorder *recorder_new(void)
{
    struct recorder *recorder = MEMORY_NEW(struct recorder);
    STAILQ_INIT(&recorder->unwritten);
    pthread_mutex_init(&recorder->mutex, NULL);
    pthread_cond_init(&recorder->wake, NULL);
    if (pthread_create(&recorder->thread, NULL, write_tapes, recorder) != 0)
        memory_checked(NULL);
    return recorder;
}

void recorder_free(struct recorder *recorder)
{
    pthread_mutex_lock(&recorder->mutex);
    recorder->stopping = true;
    pthread_mutex_unlock(&recorder->mutex);
    pthread_cond_signal(&recorder->wake);
    pthread_join(recorder->thread, NULL);
    pthread_mutex_destroy(&recorder->mutex);
    pthread_cond_destroy(&recorder->wake);
    free(recorder);
}

static bool is_wanted(const struct config *config, const char *line)
{
    const struct config_list *lines = &config->recording.lines;
    struct number number;
    for (size_t i = 0; i < lines->count; i++)
        if (dialplan_parse(&config->dialplan, lines->items[i], NULL, &number, NULL) == SMC_OK &&
            text_equal(number.text, line))
            return true;
    return lines->count == 0;
}

struct tape *recorder_start(struct recorder *recorder, const struct config *config,
                            const char *line, bool incoming)
{
    if (!*config->recording.folder || !is_wanted(config, line))
        return NULL;
    char now[CLOCK_TEXT_SIZE];
    clock_format(clock_wall_ms(), now);
    now[13] = now[16] = '-'; /* colons do not survive a copy to every system */
    struct tape *tape = MEMORY_NEW(struct tape);
    tape->recorder = recorder;
    tape->config = config;
    TEXT_FORMAT(tape->name, RECORDING_PREFIX "%s-%03u-%s-%s.wav", now, recorder->serial++ % 1000,
                incoming ? "from" : "to", *line ? line + (*line == '+') : "unknown");
    return tape;
}

void tape_add(struct tape *tape, const int16_t *heard, const int16_t *said, size_t count)
{
    if (tape->frames.len >= (size_t)tape->config->recording.longest.ms * BYTES_A_MS)
        return;
    for (size_t i = 0; i < count; i++)
        writer_bytes(&tape->frames, (int16_t[]){ heard[i], said[i] }, 2 * sizeof(int16_t));
}

const char *tape_name(const struct tape *tape)
{
    return tape->name;
}

void tape_finish(struct tape *tape)
{
    struct recorder *recorder = tape->recorder;
    pthread_mutex_lock(&recorder->mutex);
    bool room = recorder->unwritten_bytes < UNWRITTEN_BYTES_MAX;
    bool queued = room && tape->frames.len > 0;
    if (queued) {
        recorder->unwritten_bytes += tape->frames.len;
        STAILQ_INSERT_TAIL(&recorder->unwritten, tape, link);
    }
    pthread_mutex_unlock(&recorder->mutex);
    pthread_cond_signal(&recorder->wake);
    if (!room)
        log_warning("a recording was not saved", LOG_TEXT("cause", "the disk is too slow"));
    if (!queued)
        tape_free(tape);
}
