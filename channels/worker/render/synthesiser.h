/* synthesiser.h - turns text into speech by running speech.engine. It blocks, and is safe on
 * several threads. */
#pragma once
#include <stdatomic.h>

#include "channels/worker/render/clip.h"
#include "gateway/locale/language.h"

struct speaker {
    const struct config_speech *settings;
    const struct language *language;
    const atomic_bool *cancelled;
};

/* SMC_ERR_TOO_LONG when the speech would be longer than a call may last. */
enum smc_err synthesiser_say(const struct speaker *speaker, const char *script, struct clip *out,
                             struct fault *fault);

struct prompt_cache;

struct prompt_cache *prompt_cache_new(void);
void prompt_cache_free(struct prompt_cache *cache);
/* SAY_PROMPT_COUNT clips, made once for each voice, which last as long as the cache. */
enum smc_err synthesiser_prompts(struct prompt_cache *cache, const struct speaker *speaker,
                                 const struct clip **out, struct fault *fault);
