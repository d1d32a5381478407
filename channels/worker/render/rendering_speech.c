#include "channels/link/link.h"
#include "channels/worker/render/rendering.h"
#include "gateway/locale/spoken/script.h"
#include "gateway/sms/unicode.h"

/* Each may have taken the engine's whole time limit, while other calls wait. */
enum { FAILURES_MAX = 2 };

static enum smc_err say_heading(const struct speaker *speaker, struct piece *piece,
                                struct fault *fault)
{
    struct writer script = { 0 };
    script_heading(&script, speaker->language, piece->sender, &piece->sent_at);
    enum smc_err err =
        synthesiser_say(speaker, writer_string(&script), &piece->rendition.heading, fault);
    writer_free(&script);
    return err;
}

static enum smc_err say_text(struct speaker speaker, struct piece *piece, struct fault *fault)
{
    struct writer written = { 0 }, composed = { 0 }, script = { 0 };
    body_text(&piece->body, &written);
    const char *bytes = writer_string(&written);
    unicode_compose(bytes, written.len, &composed);
    struct reader text = { composed.bytes, composed.len };
    speaker.language = script_language(speaker.language, text);
    script_text(&script, speaker.language, text);
    enum smc_err err =
        synthesiser_say(&speaker, writer_string(&script), &piece->rendition.text, fault);
    writer_free(&written);
    writer_free(&composed);
    writer_free(&script);
    return err;
}

void rendering_speak(struct rendering *rendering, struct prompt_cache *prompts)
{
    const struct speaker speaker = { &rendering->config->speech, language_find(rendering->language),
                                     &rendering->cancelled };
    const size_t call_samples = (size_t)LINK_MS(speaker.settings->call_limit.ms);
    size_t samples = 0, failures = 0;
    struct fault fault;
    bool mute = synthesiser_prompts(prompts, &speaker, &rendering->rendition.prompts, &fault);

    for (size_t i = 0; i < rendering->count && samples < call_samples && failures < FAILURES_MAX;
         i++) {
        struct piece *piece = &rendering->pieces[i];
        if (piece->resting || rendering->cancelled)
            continue;
        piece->made = !mute && say_text(speaker, piece, &fault) == SMC_OK &&
                      (piece->from_centre || say_heading(&speaker, piece, &fault) == SMC_OK);
        if (piece->made) {
            samples += piece->rendition.heading.count + 2 * piece->rendition.text.count;
        } else {
            piece_fail(piece, &fault);
            failures += !mute;
        }
    }
}
