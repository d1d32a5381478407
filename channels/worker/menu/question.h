/* question.h - turns a menu's step into a link's prompt, and the reply into an answer. */
#pragma once
#include "channels/link/prompt.h"
#include "gateway/service/subscriber/menu.h"

/* For a step that asks something, not one that only shows content. The prompt points into
 * `options`. */
struct link_prompt question_prompt(const struct menu_step *step,
                                   const char *options[MENU_OPTIONS_MAX]);
/* The answer as the tenant gets it, and in *next the step that it leads to. NULL when the reply
 * does not fit the question. */
json_t *question_answer(const struct menu_step *step, const struct link_reply *reply, size_t *next);
