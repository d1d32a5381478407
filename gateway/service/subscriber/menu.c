#include "gateway/service/subscriber/menu.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/subscription.h"

/* YD/T 1248.2 tables 37 and 39. */
enum { SCREEN_MAX = 250, QUESTION_OVERHEAD = 3, INPUT_MIN_MAX = 14 };
enum { INPUT_MAX = 140, CONTENT_MAX = 2000, WORD_MAX = 64 };

static const char END[] = "end";
static const char *const step_names[STEP_KIND_COUNT] = { "notice",  "menu",  "confirm",
                                                         "choices", "input", "content" };

struct reading {
    const char *charset;
    const json_t *steps;
    size_t at;
};

/* The first step from `from` on that has this id, or else the end. */
static size_t find_step(const struct reading *reading, size_t from, const char *id)
{
    for (; from < json_array_size(reading->steps); from++) {
        const json_t *step = json_array_get(reading->steps, from);
        const char *its = json_string_value(json_object_get(step, "id"));
        if (its && text_equal(its, id))
            break;
    }
    return from;
}

static size_t read_place(struct fields *fields, const struct reading *reading, const char *name,
                         size_t fallback)
{
    const char *id = fields_text(fields, name, FIELD_OPTIONAL);
    if (!id)
        return fallback;
    size_t place = find_step(reading, reading->at + 1, id);
    if (place == json_array_size(reading->steps) && !text_equal(id, END))
        fields_refuse(fields, name, "\"%s\" must be \"end\" or the id of a later step", name);
    return place;
}

/* What is for the tenant's program, and never on the line. */
static const char *read_word(struct fields *fields, const char *name, enum field_need need)
{
    const char *word = fields_text(fields, name, need);
    if (word && (!*word || strlen(word) > WORD_MAX))
        fields_refuse(fields, name, "\"%s\" must have 1 to %d bytes", name, WORD_MAX);
    return word;
}

static size_t check_shown(struct fields *fields, const struct reading *reading, const char *name,
                          const char *text, size_t max)
{
    if (text && !*text)
        fields_refuse(fields, name, "\"%s\" is empty", name);
    return subscription_check_text(fields, name, text, reading->charset, max);
}

/* Returns the option's bytes on the line. */
static size_t read_option(struct fields *of_step, const struct reading *reading, json_t *json,
                          struct menu_step *step)
{
    struct menu_option *option = &step->options[step->option_count++];
    struct fields fields;
    struct fault fault;
    *option = (struct menu_option){ .text = json_string_value(json), .next = step->next };
    fields_open(&fields, option->text ? NULL : json, false, &fault);
    if (!option->text) {
        option->text = fields_text(&fields, "text", FIELD_REQUIRED);
        option->value = read_word(&fields, "value", FIELD_OPTIONAL);
        if (step->kind == STEP_MENU)
            option->next = read_place(&fields, reading, "next", step->next);
    }
    if (!option->value)
        option->value = option->text;
    size_t len = check_shown(&fields, reading, "text", option->text, SCREEN_MAX);
    if (fields_close(&fields) != SMC_OK)
        fields_refuse(of_step, "options", "option %zu: %s", step->option_count, fault.detail);
    return len + 1;
}

static size_t read_options(struct fields *fields, const struct reading *reading,
                           struct menu_step *step)
{
    json_t *options = fields_array(fields, "options", FIELD_REQUIRED);
    size_t count = json_array_size(options), len = QUESTION_OVERHEAD;
    if (count == 0 || count > MENU_OPTIONS_MAX)
        fields_refuse(fields, "options", "there must be 1 to %d options", MENU_OPTIONS_MAX);
    for (size_t i = 0; i < count && i < MENU_OPTIONS_MAX; i++)
        len += read_option(fields, reading, json_array_get(options, i), step);
    return len;
}

static size_t read_input(struct fields *fields, struct menu_step *step)
{
    step->max_length = INPUT_MAX;
    fields_int(fields, "max_length", 1, INPUT_MAX, &step->max_length);
    fields_int(fields, "min_length", 0, step->max_length, &step->min_length);
    fields_bool(fields, "digits", &step->digits);
    fields_bool(fields, "hidden", &step->hidden);
    if (step->min_length > INPUT_MIN_MAX && step->min_length != step->max_length)
        fields_refuse(fields, "min_length", "\"min_length\" is at most %d, or \"max_length\"",
                      INPUT_MIN_MAX);
    return QUESTION_OVERHEAD;
}

static bool is_question(enum step_kind kind)
{
    return kind != STEP_NOTICE && kind != STEP_CONTENT;
}

static void read_step(struct fields *fields, const struct reading *reading, struct menu_step *step)
{
    int kind = STEP_NOTICE;
    fields_text(fields, "kind", FIELD_REQUIRED);
    fields_choice(fields, "kind", step_names, STEP_KIND_COUNT, &kind);
    step->kind = (enum step_kind)kind;
    step->id = read_word(fields, "id", is_question(step->kind) ? FIELD_REQUIRED : FIELD_OPTIONAL);
    if (step->id && (text_equal(step->id, END) || find_step(reading, 0, step->id) < reading->at))
        fields_refuse(fields, "id", "the id \"%s\" is taken", step->id);
    step->next = read_place(fields, reading, "next", reading->at + 1);
    step->text = fields_text(fields, "text", FIELD_REQUIRED);

    size_t max = step->kind == STEP_CONTENT ? CONTENT_MAX : SCREEN_MAX;
    size_t len = check_shown(fields, reading, "text", step->text, max);
    if (step->kind == STEP_MENU || step->kind == STEP_CHOICES) {
        len += read_options(fields, reading, step);
    } else if (step->kind == STEP_INPUT) {
        len += read_input(fields, step);
    } else if (step->kind == STEP_CONFIRM) {
        step->otherwise = read_place(fields, reading, "otherwise", json_array_size(reading->steps));
    } else if (step->kind == STEP_CONTENT) {
        step->title = fields_text(fields, "title", FIELD_OPTIONAL);
        check_shown(fields, reading, "title", step->title, SUBSCRIPTION_TITLE_MAX);
    }
    if (len > max)
        fields_refuse(fields, "text", "the question takes %zu bytes on the line; %zu are allowed",
                      len, max);
}

static void read_steps(struct fields *of_menu, struct reading *reading, struct menu *menu)
{
    size_t count = json_array_size(reading->steps);
    if (count == 0 || count > MENU_STEPS_MAX) {
        fields_refuse(of_menu, "steps", "there must be 1 to %d steps", MENU_STEPS_MAX);
        return;
    }
    menu->step_count = count;
    for (; reading->at < count; reading->at++) {
        struct fields fields;
        struct fault fault;
        fields_open(&fields, json_array_get(reading->steps, reading->at), false, &fault);
        read_step(&fields, reading, &menu->steps[reading->at]);
        if (fields_close(&fields) != SMC_OK) {
            fields_refuse(of_menu, "steps", "step %zu: %s", reading->at + 1, fault.detail);
            return;
        }
    }
}

enum smc_err menu_read(struct fields *fields, const char *charset, struct menu **out)
{
    struct menu *menu = MEMORY_NEW(struct menu);
    struct reading reading = { .charset = charset };
    menu->definition = json_incref(fields->object);
    menu->title = fields_text(fields, "title", FIELD_REQUIRED);
    check_shown(fields, &reading, "title", menu->title, SUBSCRIPTION_TITLE_MAX);
    menu->provider = fields_text(fields, "provider", FIELD_OPTIONAL);
    check_shown(fields, &reading, "provider", menu->provider, SUBSCRIPTION_PROVIDER_MAX);
    menu->number = fields_number(fields, "number", FIELD_REQUIRED);
    menu->listed = true;
    fields_bool(fields, "listed", &menu->listed);
    reading.steps = fields_array(fields, "steps", FIELD_REQUIRED);
    read_steps(fields, &reading, menu);

    enum smc_err err = fields_close(fields);
    if (err)
        menu_free(menu);
    else
        *out = menu;
    return err;
}

void menu_free(struct menu *menu)
{
    if (menu)
        json_decref(menu->definition);
    free(menu);
}

bool menu_runs_out(const struct menu *menu, size_t at, uint64_t *contents)
{
    for (; at < menu->step_count && !is_question(menu->steps[at].kind); at = menu->steps[at].next)
        if (menu->steps[at].kind == STEP_CONTENT)
            *contents |= UINT64_C(1) << at;
    return at == menu->step_count;
}
