#include "channels/sim/script.h"

#include <stdlib.h>

#include "gateway/base/memory.h"

struct script *script_read(struct fields *fields)
{
    struct script *script = MEMORY_NEW(struct script);
    int64_t code = LINK_SERVICE_MENU;
    fields_int(fields, "service", 0, UINT32_MAX, &code);
    if (code == LINK_SERVICE_TEXTS)
        fields_refuse(fields, "service", "service 1 is the sending of texts: use /send");
    script->service_code = (uint32_t)code;
    json_t *answers = fields_array(fields, "answers", FIELD_OPTIONAL);
    script->answers = answers ? json_copy(answers) : json_array();
    fields_bool(fields, "live", &script->live);
    script->dialogue = json_array();
    return script;
}

void script_free(struct script *script)
{
    if (!script)
        return;
    json_decref(script->answers);
    json_decref(script->dialogue);
    free(script);
}

static json_t *screen_of(const struct link_prompt *prompt)
{
    static const char *const kinds[] = { "notice", "menu", "confirm", "choices", "input" };
    json_t *screen = json_pack("{s:s, s:s}", "kind", kinds[prompt->kind], "text", prompt->text);
    if (prompt->option_count) {
        json_t *options = json_array();
        for (size_t i = 0; i < prompt->option_count; i++)
            json_array_append_new(options, json_string(prompt->options[i]));
        json_object_set_new(screen, "options", options);
    }
    if (prompt->kind == LINK_PROMPT_INPUT)
        json_object_update_new(screen,
                               json_pack("{s:i, s:i, s:b, s:b}", "min_length", prompt->min_len,
                                         "max_length", prompt->max_len, "digits",
                                         prompt->digits_only, "hidden", prompt->hidden));
    return screen;
}

/* Any byte is keyed in: it is the centre that refuses a choice that it did not offer. */
static bool choose(const json_t *choice, struct link_reply *reply)
{
    json_int_t number = json_integer_value(choice);
    if (number < 1 || number > UINT8_MAX || reply->chosen_count == LINK_OPTIONS_MAX)
        return false;
    reply->chosen[reply->chosen_count++] = (uint8_t)number;
    return true;
}

/* Returns what is wrong with the answer, or NULL. */
static const char *key_in(enum link_prompt_kind kind, const json_t *answer, struct link_reply *out)
{
    if (!answer)
        return "no answer was left";
    if (kind == LINK_PROMPT_MENU)
        return choose(answer, out) ? NULL : "a menu's answer is an option's number, from 1";
    if (kind == LINK_PROMPT_CONFIRM) {
        out->confirmed = json_is_true(answer);
        return json_is_boolean(answer) ? NULL : "a confirmation's answer is true or false";
    }
    if (kind == LINK_PROMPT_INPUT) {
        out->text = json_string_value(answer);
        return out->text ? NULL : "an input's answer is a string";
    }
    bool ok = json_is_array(answer);
    for (size_t i = 0; ok && i < json_array_size(answer); i++)
        ok = choose(json_array_get(answer, i), out);
    return ok ? NULL : "a multiple choice's answer is an array of options' numbers, from 1";
}

void script_show(struct script *script, const struct link_prompt *prompt)
{
    json_array_append_new(script->dialogue, screen_of(prompt));
    script->asked = prompt->kind;
}

bool script_waits(const struct script *script)
{
    return script->live && script->asked != LINK_PROMPT_NOTICE &&
           script->answered == json_array_size(script->answers);
}

void script_add(struct script *script, json_t *answer)
{
    if (answer)
        json_array_append(script->answers, answer);
    else
        script->live = false;
}

bool script_reply(struct script *script, struct link_reply *out)
{
    enum link_prompt_kind kind = script->asked;
    json_t *screen = json_array_get(script->dialogue, json_array_size(script->dialogue) - 1);

    *out = (struct link_reply){ .problem = NULL };
    script->asked = LINK_PROMPT_NOTICE;
    if (kind == LINK_PROMPT_NOTICE)
        return true;
    json_t *answer = json_array_get(script->answers, script->answered++);
    script->hung_up_because = key_in(kind, answer, out);
    if (!script->hung_up_because)
        json_object_set(screen, "answer", answer);
    return !script->hung_up_because;
}
