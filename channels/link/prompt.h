/* prompt.h - the dialogue of an on-demand service (YD/T 1248.2 5.1.2, 6.3.2.4, 6.3.2.5).
 *
 *     telephone's host                                        centre's host
 *     link_new, on_demand  ----------- service code ---------->  requested
 *     prompted             <---- SMS_MOD or SMS_OUTPUT --------  link_prompt(prompt)
 *     link_reply           ------------ the reply ------------>  replied
 *         ... as many rounds as the service needs ...
 *                                                                link_prompt(NULL)
 *     received             <------------ SMS_MT ---------------  next, until it gives NULL
 *                          <----------- SMS_STATE -------------
 *
 * The centre's host may take its time over link_prompt, as over link_answer, but a telephone hangs
 * up after 15 s. Every prompt ends in one `replied`, unless the link ends first, as it does when
 * the user hangs up or takes too long. For an unknown service code, send a notice and then NULL.
 * Code 1 (texts to send) never reaches `requested`: those texts go to `received`. A centre with no
 * `requested` refuses every other code; a telephone with no `prompted` supports no questions.
 *
 * All text is UTF-8. On the line a prompt has 250 bytes: one for an ASCII character, two for a
 * Chinese one, and for a menu three more and one for each option, for an input three more. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { LINK_SERVICE_MENU = 0, LINK_SERVICE_TEXTS = 1 }; /* other codes are the operator's */

enum { LINK_OPTIONS_MAX = 123 }; /* as many as can fit */

enum link_prompt_kind {
    LINK_PROMPT_NOTICE,  /* only shown */
    LINK_PROMPT_MENU,    /* choose one option */
    LINK_PROMPT_CONFIRM, /* yes or no */
    LINK_PROMPT_CHOICES, /* choose any of the options */
    LINK_PROMPT_INPUT,   /* type something */
};

enum link_notice {
    LINK_NOTICE_CONFIRMED, /* stays until the user confirms it */
    LINK_NOTICE_TIMED,     /* the same, for at most 5 s */
    LINK_NOTICE_PASSING,   /* the call goes on at once; the telephone awaits no link_reply */
};

struct link_prompt {
    enum link_prompt_kind kind;
    const char *text;
    enum link_notice notice;
    const char *const *options;
    size_t option_count;
    /* An input. A Chinese character counts as two. min_len is at most 14, or equal to max_len. */
    uint8_t min_len, max_len;
    bool digits_only, hidden;
};

/* Only the members that belong to the prompt's kind are read or set. */
struct link_reply {
    /* Not NULL: why there is no reply, such as a telephone without menus or a choice that was not
     * offered. From a telephone's host, it makes the telephone answer with an error code. */
    const char *problem;
    bool confirmed;
    uint8_t chosen[LINK_OPTIONS_MAX]; /* counted from 1; a menu has one */
    size_t chosen_count;
    const char *text;
};
