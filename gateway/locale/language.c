#include "gateway/locale/language.h"

#include "gateway/base/text.h"

#define ADDRESS(code) &language_##code,
#define CODE(code) #code,
#define VOICE(code) settings->voice_##code,

const struct language *const language_list[LANGUAGE_COUNT] = { EACH_LANGUAGE(ADDRESS) };
const char *const language_codes[LANGUAGE_COUNT] = { EACH_LANGUAGE(CODE) };

const struct language *language_find(const char *code)
{
    int position = text_index(language_codes, LANGUAGE_COUNT, code);
    return position < 0 ? &language_en : language_list[position];
}

const char *language_voice(const struct language *language, const struct config_speech *settings)
{
    const char *const voices[LANGUAGE_COUNT] = { EACH_LANGUAGE(VOICE) };
    const char *voice = voices[text_index(language_codes, LANGUAGE_COUNT, language->code)];
    return text_equal(voice, "auto") ? language->voice : voice;
}

void phrase_fill(struct writer *out, const char *phrase, struct phrase_values values)
{
    for (const char *next = phrase; *next; next++) {
        if (*next != '%') {
            writer_u8(out, (uint8_t)*next);
            continue;
        }
        const char *value = values.texts[*++next - '1'];
        writer_text(out, value ? value : "");
    }
}

bool forms_next(const char **forms, struct reader *form)
{
    if (!*forms || !**forms)
        return false;
    *form = (struct reader){ (const uint8_t *)*forms, strcspn(*forms, " ") };
    *forms += form->left + ((*forms)[form->left] == ' ');
    return true;
}
