/* smcgw test-line */
#include <stdlib.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/cli/remote/api.h"
#include "gateway/cli/remote/diagnosis.h"
#include "gateway/cli/remote/show.h"

enum { TIMEOUT_S = 90, PAUSE_US = 100000 };

static const char help[] =
    "Usage: smcgw test-line [OPTION]... NUMBER\n\n"
    "Calls a subscriber's telephone once with a short text, and says how far the call got and "
    "what\n"
    "to change. The text is never spoken, and is cancelled if that call fails.\n\n"
    "Options:\n"
    "  --timeout S     how long to wait for the call to end (default: 90)\n" API_OPTIONS_HELP
    "\nExit status: 0 the telephone took the text; 1 it did not; 2 wrong usage; 3 the centre did\n"
    "not answer.\n\n"
    "Example:\n"
    "  smcgw test-line 21\n";

struct test {
    struct api api;
    const char *number;
    int64_t timeout_s;
    json_t *line, *findings;
    bool delivered;
    struct fault fault;
};

/* The path is the head, the escaped key and the tail. What is not there gives NULL. */
static enum smc_err fetch(struct test *test, const char *method, const char *head, const char *key,
                          const char *tail, json_t **answer)
{
    struct writer path = { 0 };
    writer_text(&path, head);
    api_escape(&path, key);
    writer_text(&path, tail);
    const struct api_request request = { .method = method, .path = writer_string(&path) };
    json_decref(*answer);
    enum smc_err err = api_call(&test->api, &request, answer, &test->fault);
    writer_free(&path);
    return err == SMC_ERR_NOT_FOUND ? SMC_OK : err;
}

static enum smc_err look_at_line(struct test *test, bool *worth_a_call)
{
    static const char head[] = "/admin/v1/subscribers/";
    json_t *login = NULL;
    enum smc_err err = fetch(test, "GET", head, test->number, "", &test->line);
    *worth_a_call = !err && diagnose_record(test->findings, test->number, test->line);
    if (*worth_a_call)
        err = fetch(test, "GET", head, test->number, "/sip-credentials", &login);
    if (login)
        *worth_a_call = diagnose_registration(test->findings, login);
    json_decref(login);
    return err;
}

/* Its validity ends the text even if this command is interrupted. */
static enum smc_err send_text(struct test *test, json_t **message)
{
    json_t *body = json_pack("{ss ss ss ss sI sb}", "to", json_member_text(test->line, "number"),
                             "text", "smcgw test", "channel", "text", "reference", "test-line",
                             "valid_for", (json_int_t)test->timeout_s + 1, "urgent", true);
    /* The operator may have no number to send from. */
    if (json_member_integer(test->line, "refuse_anonymous"))
        json_object_set(body, "from", json_object_get(test->line, "number"));
    const struct api_request request = { "POST", "/admin/v1/tenants/operator/messages",
                                         .json = body };
    enum smc_err err = api_call(&test->api, &request, message, &test->fault);
    json_decref(body);
    return err;
}

static bool has_ended(const json_t *message)
{
    return json_is_string(json_object_get(message, "finished_at"));
}

/* A postponed attempt is our own doing, and is made again at once. */
static const json_t *first_call(const json_t *answer)
{
    const json_t *attempts = json_object_get(answer, "attempts");
    for (size_t i = 0; i < json_array_size(attempts); i++)
        if (!text_equal(json_member_text(json_array_get(attempts, i), "outcome"), "postponed"))
            return json_array_get(attempts, i);
    return NULL;
}

static void judge(struct test *test, const json_t *message, const json_t *call)
{
    if (!call) {
        diagnose_no_call(test->findings, message);
        return;
    }
    diagnose_attempt(test->findings, test->line, call);
    test->delivered = text_equal(json_member_text(call, "outcome"), "delivered") &&
                      text_equal(json_member_text(call, "channel"), "text");
}

static enum smc_err call_line(struct test *test)
{
    static const char head[] = "/v1/messages/";
    json_t *message = NULL, *attempts = NULL;
    char id[64];
    int64_t deadline_ms = clock_steady_ms() + test->timeout_s * 1000;
    enum smc_err err = send_text(test, &message);
    TEXT_COPY(id, json_member_text(message, "id"));
    while (!err && !first_call(attempts) && !has_ended(message) &&
           clock_steady_ms() < deadline_ms) {
        usleep(PAUSE_US);
        err = fetch(test, "GET", head, id, "", &message);
        if (!err)
            err = fetch(test, "GET", head, id, "/attempts", &attempts);
    }
    if (!err)
        judge(test, message, first_call(attempts));
    /* It may be too late, which does no harm. */
    if (!err && !test->delivered && !has_ended(message))
        fetch(test, "DELETE", head, id, "", &message);
    json_decref(attempts);
    json_decref(message);
    return err;
}

static void tell(const struct test *test)
{
    for (size_t i = 0; i < json_array_size(test->findings); i++) {
        const json_t *finding = json_array_get(test->findings, i);
        bool ok = json_member_integer(finding, "ok");
        printf("%-8s %-8s ",
               ok                ? "ok"
               : test->delivered ? "warning"
                                 : "problem",
               json_member_text(finding, "check"));
        show_value(json_object_get(finding, "found"));
        if (!ok) {
            printf("\n%18s", "");
            show_value(json_object_get(finding, "advice"));
        }
        putchar('\n');
    }
    puts(test->delivered ? "Texts reach this telephone." : "Texts do not reach this telephone.");
}

static void tell_json(const struct test *test)
{
    json_t *all = json_pack("{sb sO}", "delivered", test->delivered, "findings", test->findings);
    show_json(all);
    json_decref(all);
}

int test_line_command(int argc, char **argv)
{
    struct test test = { .timeout_s = TIMEOUT_S };
    const struct option_row rows[] = { API_OPTIONS(&test.api),
                                       { "timeout", .number = &test.timeout_s, .min = 1,
                                         .max = 3600 },
                                       { 0 } };
    struct arguments rest = options_read(argc, argv, help, rows);
    if (rest.count != 1)
        options_refuse("takes one NUMBER; put it in quotes if it has spaces or stars");
    test.number = rest.items[0];
    test.findings = json_array();

    bool worth_a_call = false;
    enum smc_err err = api_open(&test.api, false, &test.fault);
    if (!err)
        err = look_at_line(&test, &worth_a_call);
    if (!err && worth_a_call)
        err = call_line(&test);
    if (!err)
        (test.api.json ? tell_json : tell)(&test);
    json_decref(test.findings);
    json_decref(test.line);
    api_close(&test.api);
    return err ? api_failed(&test.fault) : test.delivered ? EXIT_SUCCESS : EXIT_FAILURE;
}
