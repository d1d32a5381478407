/* smcgw send */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/file.h"
#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/cli/remote/assignment.h"
#include "gateway/cli/remote/show.h"
#include "gateway/http/httpd.h"

enum { PAUSE_FIRST_MS = 20, PAUSE_LONGEST_MS = 1000 };

static const char help[] =
    "Usage: smcgw send [OPTION]... NUMBER TEXT [FIELD=VALUE]...\n"
    "       smcgw send [OPTION]... --csv FILE [FIELD=VALUE]...\n\n"
    "Sends a text, or every row of a spreadsheet with the columns to and text. A TEXT or FILE\n"
    "of - is read from standard input; put -- before a text that starts with -. Fields are those\n"
    "of POST /v1/messages. With --csv they hold for every row that does not say otherwise, and\n"
    "there are three more: name=, number_column=, and a text= with {column} placeholders.\n\n"
    "Options:\n"
    "  --from SENDER   the same as from=SENDER\n"
    "  --tenant NAME   send on this tenant's behalf, with the admin token\n"
    "  --dry-run       with --csv: show the first texts, the cost and the bad rows; send nothing\n"
    "  --wait          follow the message to its end\n"
    "  --timeout S     give up waiting after S seconds; the message goes on\n"
    "  --key KEY       an Idempotency-Key, which makes it safe to run this again\n" API_OPTIONS_HELP
    "\nExit status: 0 accepted or, with --wait, delivered; 1 refused or not delivered; 2 wrong\n"
    "usage; 3 the centre did not answer; 4 still on its way at the time-out.\n\n"
    "Examples:\n"
    "  smcgw send --wait 0199000001 'Bonjour !'\n"
    "  smcgw send 0199000001 'Réveil' send_at=2027-01-04T07:00:00+01:00\n"
    "  smcgw send --csv reminders.csv --key reminders-monday\n"
    "  smcgw send --csv clients.csv --dry-run number_column=Phone 'text=Hello {First name}'\n";

struct order {
    struct api api;
    const char *from, *tenant, *csv, *key;
    bool wait, dry_run;
    int64_t timeout_s; /* 0: none */
};

static bool has_ended(const json_t *message)
{
    return json_is_string(json_object_get(message, "finished_at"));
}

static void tell(const json_t *message)
{
    printf("%s  %s", json_member_text(message, "id"), json_member_text(message, "status"));
    if (text_equal(json_member_text(message, "status"), "delivered"))
        printf(" as %s", json_member_text(message, "channel"));
    else if (*json_member_text(message, "reason"))
        printf(": %s", json_member_text(message, "reason"));
    putchar('\n');
    fflush(stdout);
    if (has_ended(message) && *json_member_text(message, "remedy"))
        fprintf(stderr, "%s\n", json_member_text(message, "remedy"));
}

static bool same(const json_t *a, const json_t *b, const char *key)
{
    return json_equal(json_object_get(a, key), json_object_get(b, key));
}

/* The message is safe in the database, so a centre that is away is simply asked again. */
static int follow(struct order *order, json_t **message)
{
    char path[64];
    TEXT_FORMAT(path, "/v1/messages/%s", json_member_text(*message, "id"));
    struct api_request request = { .method = "GET", .path = path };
    int64_t deadline_ms = clock_steady_ms() + order->timeout_s * 1000;
    for (int pause_ms = PAUSE_FIRST_MS; !has_ended(*message);) {
        int64_t left_ms = deadline_ms - clock_steady_ms();
        if (order->timeout_s && left_ms <= 0)
            return EXIT_STILL_WAITING;
        request.timeout_ms = order->timeout_s ? left_ms : 0;
        usleep((useconds_t)pause_ms * 1000);
        pause_ms = 2 * pause_ms < PAUSE_LONGEST_MS ? 2 * pause_ms : PAUSE_LONGEST_MS;
        struct fault fault;
        json_t *now;
        enum smc_err err = api_call(&order->api, &request, &now, &fault);
        if (err == SMC_ERR_UNAVAILABLE)
            continue;
        if (err)
            return api_failed(&fault);
        if (!order->api.json && !(same(now, *message, "status") && same(now, *message, "attempts")))
            tell(now);
        json_decref(*message);
        *message = now;
    }
    return text_equal(json_member_text(*message, "status"), "delivered") ? EXIT_SUCCESS
                                                                         : EXIT_FAILURE;
}

static enum smc_err set_text(json_t *body, const char *argument, struct fault *fault)
{
    struct writer text = { 0 };
    enum smc_err err = SMC_OK;
    if (!text_equal(argument, "-")) {
        writer_text(&text, argument);
    } else {
        err = file_read_text(command_input_path(argument), HTTPD_BODY_SMALL, &text, fault);
        if (text.len > 0 && text.bytes[text.len - 1] == '\n')
            text.len--;
    }
    if (!err)
        err = assignment_set_text(body, "text", writer_string(&text), fault);
    writer_free(&text);
    return err;
}

static enum smc_err post(struct order *order, const char *route, struct api_request *request,
                         json_t **answer, struct fault *fault)
{
    struct writer path = { 0 };
    if (order->tenant || order->api.token_is_admin) {
        writer_text(&path, "/admin/v1/tenants/");
        api_escape(&path, order->tenant ? order->tenant : "operator");
    } else {
        writer_text(&path, "/v1");
    }
    writer_text(&path, route);
    request->method = "POST";
    request->path = writer_string(&path);
    request->idempotency_key = order->key;
    enum smc_err err = api_call(&order->api, request, answer, fault);
    writer_free(&path);
    return err;
}

static int send_one(struct order *order, char **arguments, int count)
{
    struct fault fault;
    json_t *body, *message = NULL;
    enum smc_err err = assignments_to_json(&order->api, "POST", "/v1/messages", arguments + 2,
                                           count - 2, &body, &fault);
    if (!err)
        err = assignment_set_text(body, "to", arguments[0], &fault);
    if (!err && order->from)
        err = assignment_set_text(body, "from", order->from, &fault);
    if (!err)
        err = set_text(body, arguments[1], &fault);
    if (!err)
        err = post(order, "/messages", &(struct api_request){ .json = body }, &message, &fault);
    json_decref(body);
    if (err)
        return api_failed(&fault);

    if (!order->api.json)
        tell(message);
    int status = order->wait ? follow(order, &message) : EXIT_SUCCESS;
    if (order->api.json)
        show_json(message);
    json_decref(message);
    return status;
}

static void tell_first_texts(const json_t *answer)
{
    show_table(json_object_get(answer, "first"), "row to parts text");
    printf("%lld parts, which cost %s\n", json_member_integer(answer, "parts"),
           json_member_text(answer, "price"));
}

static void tell_batch(const json_t *answer, bool dry_run)
{
    const json_t *rows = json_object_get(answer, dry_run ? "errors" : "messages");
    if (dry_run)
        tell_first_texts(answer);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        if (json_object_get(row, "id"))
            continue;
        show_value(json_object_get(row, "detail"));
        putchar('\n');
    }
    const json_t *ignored = json_object_get(answer, "ignored_columns");
    if (json_array_size(ignored)) {
        fputs("ignored columns: ", stdout);
        show_value(ignored);
        putchar('\n');
    }
    if (!dry_run)
        printf("batch %s\n", json_member_text(answer, "id"));
    printf("%lld %saccepted, %lld refused\n", json_member_integer(answer, "accepted"),
           dry_run ? "would be " : "", json_member_integer(answer, "refused"));
}

static void add_to_query(struct writer *route, const char *name, const char *value)
{
    writer_u8(route, strchr(writer_string(route), '?') ? '&' : '?');
    api_escape(route, name);
    writer_u8(route, '=');
    api_escape(route, value);
}

static void write_batch_route(struct writer *route, const struct order *order, char **fields,
                              int count)
{
    writer_text(route, "/batches");
    if (order->dry_run)
        add_to_query(route, "dry_run", "true");
    if (order->from)
        add_to_query(route, "from", order->from);
    for (int i = 0; i < count; i++) {
        char *value = fields[i];
        const char *name = strsep(&value, "=");
        add_to_query(route, name, value);
    }
}

static int send_batch(struct order *order, char **fields, int count)
{
    struct fault fault;
    if (assignments_check_query(&order->api, "/v1/batches", fields, count, &fault))
        return api_failed(&fault);
    struct writer csv = { 0 }, route = { 0 };
    json_t *answer = NULL;
    write_batch_route(&route, order, fields, count);
    enum smc_err err = file_read(command_input_path(order->csv), HTTPD_BODY_LARGE, &csv, &fault);
    if (!err)
        err = post(order, writer_string(&route), &(struct api_request){ .csv = &csv }, &answer,
                   &fault);
    writer_free(&csv);
    writer_free(&route);
    if (err)
        return api_failed(&fault);
    if (order->api.json)
        show_json(answer);
    else
        tell_batch(answer, order->dry_run);
    bool all = json_member_integer(answer, "refused") == 0;
    json_decref(answer);
    return all ? EXIT_SUCCESS : EXIT_FAILURE;
}

static const char *check_usage(const struct order *order, char **arguments, int count)
{
    if (order->key && strpbrk(order->key, "\r\n"))
        return "--key has a line break in it";
    for (int i = order->csv ? 0 : 2; i < count; i++)
        if (text_starts_with(arguments[i], "tenant="))
            return "tenant is not a field; use --tenant NAME";
    if (order->csv) {
        for (int i = 0; i < count; i++)
            if (!strchr(arguments[i], '='))
                return "--csv takes no number; give one text for all rows as text=TEXT";
        return order->wait ? "--csv takes no --wait; `smcgw batch show` follows a batch" : NULL;
    }
    if (order->dry_run)
        return "--dry-run is for --csv; `smcgw price quote` prices one text";
    for (int i = 2; i < count; i++)
        if (!strchr(arguments[i], '='))
            return "put the text in quotes, and a number that has spaces too";
    return count < 2 ? "needs a number and a text" : NULL;
}

int send_command(int argc, char **argv)
{
    struct order order = { 0 };
    const struct option_row rows[] = { API_OPTIONS(&order.api),
                                       { "from", .text = &order.from },
                                       { "tenant", .text = &order.tenant },
                                       { "csv", .text = &order.csv },
                                       { "key", .text = &order.key },
                                       { "timeout", .number = &order.timeout_s, .min = 1,
                                         .max = INT32_MAX },
                                       { "wait", .flag = &order.wait },
                                       { "dry-run", .flag = &order.dry_run },
                                       { 0 } };
    struct arguments rest = options_read(argc, argv, help, rows);
    order.wait |= order.timeout_s > 0;
    const char *problem = check_usage(&order, rest.items, rest.count);
    if (problem)
        options_refuse(problem);

    struct fault fault;
    int status = api_open(&order.api, !order.tenant, &fault) ? api_failed(&fault)
                 : order.csv ? send_batch(&order, rest.items, rest.count)
                             : send_one(&order, rest.items, rest.count);
    api_close(&order.api);
    return status;
}
