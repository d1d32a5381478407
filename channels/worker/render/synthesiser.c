#include "channels/worker/render/synthesiser.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "channels/link/link.h"
#include "channels/worker/render/tool.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { OUTPUT_MAX = 64 << 20, WORDS_MAX = 64 };
enum { OPENING_MS = 25 * 1000 }; /* of a call, after the greeting and before the text */

struct prompt_set {
    struct prompt_set *next;
    char *key;
    struct clip clips[SAY_PROMPT_COUNT];
};

struct prompt_cache {
    pthread_mutex_t mutex;
    struct prompt_set *first;
};

static char *command_line(const struct speaker *speaker)
{
    static const char mark[] = "{voice}";
    const struct config_speech *settings = speaker->settings;
    const char *voice = language_voice(speaker->language, settings);
    struct writer line = { 0 };
    const char *rest = settings->engine;
    for (const char *at; (at = strstr(rest, mark)); rest = at + strlen(mark))
        writer_format(&line, "%.*s%s", (int)(at - rest), rest, voice);
    writer_text(&line, rest);
    return writer_string(&line);
}

static enum smc_err run_engine(const struct speaker *speaker, const char *script,
                               struct scratch *sound, struct fault *fault)
{
    const char *argv[WORDS_MAX + 1] = { 0 };
    char *line = command_line(speaker), *rest;
    char *word = strtok_r(line, " \t", &rest);
    for (size_t count = 0; word && count < WORDS_MAX; word = strtok_r(NULL, " \t", &rest))
        argv[count++] = word;
    const struct tool engine = { argv, speaker->settings->engine_limit.ms, OUTPUT_MAX,
                                 speaker->cancelled };
    char *input = memory_format("%s\n", script);
    enum smc_err err;
    if (!argv[0] || word)
        err = fault_set(fault, SMC_ERR_INVALID, NULL, "speech.engine must have 1 to %d words",
                        WORDS_MAX);
    else
        err = tool_run(&engine, (struct reader){ (uint8_t *)input, strlen(input) }, sound, fault);
    free(input);
    free(line);
    return err;
}

enum smc_err synthesiser_say(const struct speaker *speaker, const char *script, struct clip *out,
                             struct fault *fault)
{
    const struct config_speech *settings = speaker->settings;
    size_t samples_max =
        (size_t)LINK_MS(settings->call_limit.ms - settings->greeting.ms - OPENING_MS);
    struct scratch sound;
    struct fault wrote;
    enum smc_err err = run_engine(speaker, script, &sound, fault);
    if (err)
        return err;
    err = clip_read(sound.path, samples_max, settings->level_dbm0, out, &wrote);
    if (err)
        fault_describe(fault, err, NULL, "the speech engine wrote %s", wrote.detail);
    scratch_close(&sound);
    return err;
}

struct prompt_cache *prompt_cache_new(void)
{
    struct prompt_cache *cache = MEMORY_NEW(struct prompt_cache);
    pthread_mutex_init(&cache->mutex, NULL);
    return cache;
}

static void free_set(struct prompt_set *set)
{
    for (size_t i = 0; i < SAY_PROMPT_COUNT; i++)
        clip_free(&set->clips[i]);
    free(set->key);
    free(set);
}

void prompt_cache_free(struct prompt_cache *cache)
{
    for (struct prompt_set *set; (set = cache->first); free_set(set))
        cache->first = set->next;
    pthread_mutex_destroy(&cache->mutex);
    free(cache);
}

/* The set that has this one's key. Where there is none, `keep` makes it this one. */
static struct prompt_set *find_set(struct prompt_cache *cache, struct prompt_set *like, bool keep)
{
    pthread_mutex_lock(&cache->mutex);
    struct prompt_set *set = cache->first;
    while (set && !text_equal(set->key, like->key))
        set = set->next;
    if (!set && keep) {
        like->next = cache->first;
        set = cache->first = like;
    }
    pthread_mutex_unlock(&cache->mutex);
    return set;
}

enum smc_err synthesiser_prompts(struct prompt_cache *cache, const struct speaker *speaker,
                                 const struct clip **out, struct fault *fault)
{
    struct prompt_set *made = MEMORY_NEW(struct prompt_set);
    char *line = command_line(speaker);
    made->key =
        memory_format("%s %d %s", speaker->language->code, speaker->settings->level_dbm0, line);
    free(line);

    enum smc_err err = SMC_OK;
    struct prompt_set *set = find_set(cache, made, false);
    for (int i = 0; !set && !err && i < SAY_PROMPT_COUNT; i++)
        err = synthesiser_say(speaker, speaker->language->spoken[i], &made->clips[i], fault);
    if (!set && !err)
        set = find_set(cache, made, true);
    if (set != made)
        free_set(made);
    *out = set ? set->clips : NULL;
    return err;
}
