/* manage.c - smcgw tenant, key, subscriber and their kin: runs one row of the actions table. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/suggest.h"
#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/cli/remote/actions.h"
#include "gateway/cli/remote/assignment.h"
#include "gateway/cli/remote/replace.h"
#include "gateway/cli/remote/show.h"
#include "gateway/cli/remote/steer.h"
#include "gateway/http/httpd.h"

static void write_usage(struct writer *out, const char *command)
{
    for (const struct action *a = actions; a->command; a++)
        if (text_equal(a->command, command))
            writer_format(out, "%-6s smcgw %s %s%s%s\n", out->len ? "" : "Usage:", command, a->verb,
                          *a->usage ? " " : "", a->usage);
}

static void write_help(struct writer *out, const char *command)
{
    write_usage(out, command);
    writer_text(
        out,
        "\nFields are those of the REST API, which the console's reference lists. An empty value\n"
        "resets a field, or is refused. A list has commas between its items.\n\n"
        "Options:\n" API_OPTIONS_HELP);
    if (text_equal(command, "queue"))
        writer_text(out, "  --yes           do not ask before changing the messages that match\n");
    writer_text(out, "\nExamples:\n");
    for (const struct action *a = actions; a->command; a++)
        if (text_equal(a->command, command) && a->example)
            writer_format(out, "  smcgw %s %s %s\n", command, a->verb, a->example);
}

static const struct action *find_action(const char *command, const char *verb)
{
    struct suggestion suggestion = { .typed = verb };
    for (const struct action *action = actions; action->command; action++) {
        if (!text_equal(action->command, command))
            continue;
        if (text_equal(action->verb, verb))
            return action;
        suggest_consider(&suggestion, action->verb);
    }
    if (suggestion.best)
        warnx("unknown action \"%s\"; did you mean \"%s\"?", verb, suggestion.best);
    else
        warnx("unknown action \"%s\"", verb);
    options_refuse(NULL);
}

/* The member of the body that an argument gives without naming it, or NULL. */
static const char *implied_field(const struct action *action)
{
    return action->input == INPUT_NAME     ? "name"
           : action->input == INPUT_NUMBER ? "number"
           : action->input == INPUT_LABEL  ? "label"
                                           : NULL;
}

static bool takes_a_file(const struct action *action)
{
    return action->input == INPUT_CSV || action->input == INPUT_JSON;
}

static bool arguments_fit(const struct action *action, char **arguments, int count)
{
    int positional = implied_field(action) || takes_a_file(action);
    for (const char *c = action->pattern; *c; c++)
        positional += *c == '{';
    for (int i = 0; i < count; i++)
        if (i < positional
                ? !*arguments[i]
                : !strchr(arguments[i], '=') || action->input == INPUT_NONE || takes_a_file(action))
            return false;
    return count >= positional;
}

/* Returns how many arguments the path took. */
static int write_path(struct writer *path, const struct action *action, char **arguments, int count)
{
    int taken = 0;
    for (const char *c = action->pattern; *c; c++) {
        if (*c == '{') {
            api_escape(path, arguments[taken++]);
            c += strcspn(c, "}");
        } else {
            writer_u8(path, (uint8_t)*c);
        }
    }
    for (char mark = '?'; action->input == INPUT_QUERY && taken < count; mark = '&') {
        char *name = memory_text(arguments[taken++]), *value = name;
        strsep(&value, "=");
        writer_u8(path, (uint8_t)mark);
        api_escape(path, name);
        writer_u8(path, '=');
        api_escape(path, value);
        free(name);
    }
    return taken;
}

static enum smc_err parse_body(const char *name, const struct writer *file, json_t **body,
                               struct fault *fault)
{
    json_error_t error;
    *body = json_loadb(file->len ? (const char *)file->bytes : "", file->len,
                       JSON_REJECT_DUPLICATES, &error);
    if (!*body)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "%s is not JSON: line %d: %s", name,
                         error.line, error.text);
    return SMC_OK;
}

static enum smc_err call(struct api *api, const struct action *action, char **arguments, int count,
                         json_t **answer, struct fault *fault)
{
    struct writer path = { 0 }, file = { 0 };
    json_t *body = NULL;
    enum smc_err err = SMC_OK;
    int taken = write_path(&path, action, arguments, count);
    if (takes_a_file(action))
        err = file_read(command_input_path(arguments[taken]), HTTPD_BODY_LARGE, &file, fault);
    if (!err && action->input == INPUT_JSON)
        err = parse_body(arguments[taken], &file, &body, fault);
    const char *name = implied_field(action) ? arguments[taken++] : NULL;
    if (action->input == INPUT_BODY || name)
        err = assignments_to_json(api, action->method, action->pattern, arguments + taken,
                                  count - taken, &body, fault);
    if (!err && name)
        err = assignment_set_text(body, implied_field(action), name, fault);
    const struct api_request request = { .method = action->method,
                                         .path = writer_string(&path),
                                         .json = body,
                                         .csv = action->input == INPUT_CSV ? &file : NULL };
    if (!err)
        err = (text_equal(action->method, "PUT") ? replace_record : api_call)(api, &request, answer,
                                                                              fault);
    json_decref(body);
    writer_free(&file);
    writer_free(&path);
    return err;
}

static void show_answer(const struct api *api, const struct action *action, const json_t *answer)
{
    const char *next = json_string_value(json_object_get(answer, "next"));
    if (json_is_string(answer)) {
        fputs(json_string_value(answer), stdout);
    } else if (api->json) {
        show_json(answer);
    } else if (json_object_get(answer, "explanation")) {
        show_value(json_object_get(answer, "explanation"));
        puts(json_array_size(json_object_get(answer, action->list)) ? "\n" : "");
        if (json_array_size(json_object_get(answer, action->list)))
            show_table(json_object_get(answer, action->list), action->columns);
    } else if (action->list) {
        show_table(json_object_get(answer, action->list), action->columns);
        if (next)
            fprintf(stderr, "There are more: add cursor=%s\n", next);
    } else {
        show_record(answer);
    }
}

int manage_command(int argc, char **argv)
{
    static struct writer help, usage;
    const char *command = strrchr(argv[0], ' ') + 1;
    struct api api = { 0 };
    bool yes = false;
    write_help(&help, command);
    struct arguments rest =
        options_read(argc, argv, writer_string(&help),
                     (struct option_row[]){ API_OPTIONS(&api), { "yes", .flag = &yes }, { 0 } });
    if (!rest.count) {
        write_usage(&usage, command);
        fputs(writer_string(&usage), stderr);
        options_refuse("needs an action");
    }
    const struct action *action = find_action(command, rest.items[0]);
    if (!arguments_fit(action, rest.items + 1, rest.count - 1)) {
        warnx("expected: %s %s", action->verb, action->usage);
        options_refuse(NULL);
    }

    struct fault fault;
    json_t *answer = NULL;
    enum smc_err err = api_open(&api, false, &fault);
    if (!err && action->input == INPUT_FILTER)
        err = steer_queue(&api, action->verb, rest.items + 1, rest.count - 1, yes, &answer, &fault);
    else if (!err)
        err = call(&api, action, rest.items + 1, rest.count - 1, &answer, &fault);
    if (answer)
        show_answer(&api, action, answer);
    json_decref(answer);
    api_close(&api);
    return err ? api_failed(&fault) : EXIT_SUCCESS;
}
