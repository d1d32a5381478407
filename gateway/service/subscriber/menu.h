/* menu.h - one on-demand service's definition (docs/reference/menus.md), read and checked. No I/O.
 * A step leads only to later ones, so every dialogue ends. */
#pragma once
#include "gateway/http/fields.h"

enum { MENU_STEPS_MAX = 64, MENU_OPTIONS_MAX = 32 };

enum step_kind {
    STEP_NOTICE,
    STEP_MENU,
    STEP_CONFIRM,
    STEP_CHOICES,
    STEP_INPUT,
    STEP_CONTENT, /* not shown, but sent to the subscription store */
    STEP_KIND_COUNT,
};

/* Here and below, a place is a step's index; step_count is the end. */
struct menu_option {
    const char *text, *value;
    size_t next;
};

struct menu_step {
    enum step_kind kind;
    const char *id, *text, *title;
    size_t next, otherwise;
    struct menu_option options[MENU_OPTIONS_MAX];
    size_t option_count;
    int64_t min_length, max_length;
    bool digits, hidden;
};

struct menu {
    json_t *definition; /* which holds every string */
    const char *title, *provider, *number;
    bool listed;
    struct menu_step steps[MENU_STEPS_MAX];
    size_t step_count;
};

/* Reads and closes the fields, whose fault this is. With no charset, texts are not measured. */
enum smc_err menu_read(struct fields *fields, const char *charset, struct menu **out);
/* NULL is allowed. */
void menu_free(struct menu *menu);

/* Goes on from a place while nothing is asked, adding 1 << index of each content step on the way
 * to *contents. True if that reaches the end. */
bool menu_runs_out(const struct menu *menu, size_t at, uint64_t *contents);
