/* question.h - between a menu's steps and a link's prompts and replies. */
#pragma once
#include "channels/link/prompt.h"
#include "gateway/service/subscriber/menu.h"

/* Of any step but content. The prompt points into `options`. */
struct link_prompt question_prompt(const struct menu_step *step,
                                   const char *options[MENU_OPTIONS_MAX]);
/* The answer as the tenant gets it, and the place that it leads to. NULL when the reply does not
 * fit the question. */
json_t *question_answer(const struct menu_step *step, const struct link_reply *reply, size_t *next);
