#include "channels/worker/menu/question.h"

#include <string.h>

#include "gateway/sms/charset.h"

struct link_prompt question_prompt(const struct menu_step *step,
                                   const char *options[MENU_OPTIONS_MAX])
{
    static const enum link_prompt_kind kinds[STEP_KIND_COUNT] = {
        [STEP_NOTICE] = LINK_PROMPT_NOTICE,   [STEP_MENU] = LINK_PROMPT_MENU,
        [STEP_CONFIRM] = LINK_PROMPT_CONFIRM, [STEP_CHOICES] = LINK_PROMPT_CHOICES,
        [STEP_INPUT] = LINK_PROMPT_INPUT,
    };
    for (size_t i = 0; i < step->option_count; i++)
        options[i] = step->options[i].text;
    return (struct link_prompt){ .kind = kinds[step->kind],
                                 .text = step->text,
                                 .notice = LINK_NOTICE_CONFIRMED,
                                 .options = options,
                                 .option_count = step->option_count,
                                 .min_len = (uint8_t)step->min_length,
                                 .max_len = (uint8_t)step->max_length,
                                 .digits_only = step->digits,
                                 .hidden = step->hidden };
}

/* A telephone is asked to see to this, but DTMF has no checksum. */
static bool input_fits(const struct menu_step *step, const char *text)
{
    size_t len;
    return charset_measure("GB18030", text, &len, NULL) == SMC_OK &&
           len >= (size_t)step->min_length && len <= (size_t)step->max_length &&
           (!step->digits || !text[strspn(text, "0123456789")]);
}

/* In the menu's order, each once. */
static json_t *chosen_values(const struct menu_step *step, const struct link_reply *reply)
{
    json_t *values = json_array();
    for (size_t i = 0; i < step->option_count; i++)
        if (memchr(reply->chosen, (int)i + 1, reply->chosen_count))
            json_array_append_new(values, json_string(step->options[i].value));
    return values;
}

json_t *question_answer(const struct menu_step *step, const struct link_reply *reply, size_t *next)
{
    *next = step->next;
    if (reply->problem)
        return NULL;
    switch (step->kind) {
    case STEP_MENU:
        *next = step->options[reply->chosen[0] - 1].next;
        return json_string(step->options[reply->chosen[0] - 1].value);
    case STEP_CONFIRM:
        *next = reply->confirmed ? step->next : step->otherwise;
        return json_boolean(reply->confirmed);
    case STEP_CHOICES:
        return chosen_values(step, reply);
    default:
        return input_fits(step, reply->text) ? json_string(reply->text) : NULL;
    }
}
