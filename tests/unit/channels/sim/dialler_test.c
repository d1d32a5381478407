/* A telephone sends a text of three parts, over the loop driver and the modem, to a centre that
 * follows a script: what the real one cannot be made to do at a chosen moment. */
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "channels/sim/dialler.h"
#include "gateway/base/text.h"
#include "tests/unit/unit.h"

/* A script has a letter for each SUBMIT: Acknowledge, Hang up, refuse as a Duplicate, Refuse.
 * B stands for a call that finds the centre busy. `seen` has each SUBMIT's part, with + for RD. */
static const struct dialler_case {
    const char *name;
    const char *script, *seen;
    enum submission_result result;
    int calls;
} cases[] = {
    { "one call", "AAA", "012", SUBMISSION_ACCEPTED, 1 },
    { "resumes with RD", "AHAA", "011+2+", SUBMISSION_ACCEPTED, 2 },
    { "the last ACK was lost", "AAHD", "0122+", SUBMISSION_ACCEPTED, 2 },
    { "an earlier ACK was lost", "HDAA", "00+12", SUBMISSION_ACCEPTED, 3 },
    { "a duplicate that we never sent", "D", "0", SUBMISSION_REFUSED, 1 },
    { "a refusal is final", "AR", "01", SUBMISSION_REFUSED, 1 },
    { "no RD when nothing was sent", "BAAA", "012", SUBMISSION_ACCEPTED, 2 },
    { "gives up", "HBH", "00+", SUBMISSION_FAILED, 3 },
};

static struct centre {
    struct config *config;
    struct link *link;
    const char *script;
    struct writer seen;
    bool hanging_up;
    enum submission_result result;
    int calls;
} centre;

static const struct link_message *on_next(void *arg)
{
    (void)arg;
    return NULL;
}

static void on_received(void *arg, const struct link_message *message)
{
    char action = *centre.script++;
    (void)arg;
    assert_true(action);
    writer_format(&centre.seen, "%d%s", message->head.mr,
                  message->head.reject_duplicates ? "+" : "");
    centre.hanging_up = action == 'H';
    if (action == 'A')
        link_answer(centre.link, &(struct link_answer){ 0 });
    else if (action != 'H')
        link_answer(centre.link, &(struct link_answer){ .fcs = action == 'D' ? FCS_DUPLICATE
                                                                             : FCS_UNSPECIFIED });
}

static void on_incoming(void *arg, struct call *call, const struct call_numbers *numbers)
{
    (void)arg;
    assert_string_equal(numbers->calling, "0199000007");
    assert_string_equal(numbers->called, "0809101004");
    if (*centre.script != 'B') {
        call_answer(call);
        return;
    }
    centre.script++;
    call_hang_up(call, CALL_BUSY);
}

static void on_answered(struct call *call)
{
    static const struct link_host host = { .next = on_next, .received = on_received };
    (void)call;
    centre.hanging_up = false;
    centre.link = link_new(
        "p1", &(struct link_setup){ .role = LINK_CENTRE, .config = centre.config, .host = &host });
}

static void on_audio(struct call *call, const int16_t *in, int16_t *out)
{
    if (link_step(centre.link, in, out, DRIVER_BLOCK_SAMPLES) != LINK_RUNNING || centre.hanging_up)
        call_hang_up(call, CALL_NORMAL);
}

static void on_ended(struct call *call, enum call_cause cause, const char *detail)
{
    (void)call, (void)cause, (void)detail;
    link_free(centre.link);
    centre.link = NULL;
}

static void on_changed(void *arg, struct port *port)
{
    (void)arg, (void)port;
}

static void on_done(const struct submission *submission, void *base)
{
    centre.result = submission->result;
    centre.calls = submission->calls;
    event_base_loopbreak(base);
}

static void send_three_parts(struct exchange *exchange)
{
    json_t *request =
        json_pack("{s:s, s:o, s:i}", "to", "3600", "text", json_sprintf("%0400d", 0), "box", 4);
    struct submission *submission;
    struct phone *phone;
    struct fields fields;
    uint8_t mr = 0;

    fields_open(&fields, request, false, NULL);
    assert_int_equal(exchange_phone(exchange, "+33 1 99 00 00 07", &phone, NULL), SMC_OK);
    assert_int_equal(submission_read(&fields, centre.config, "p1", &mr, &submission, NULL), SMC_OK);
    submission->done = on_done;
    submission->arg = exchange->base;
    assert_int_equal(dialler_send(phone, submission, NULL), SMC_OK);
    json_decref(request);
}

static void test_dialler(void **state)
{
    static const struct port_host host = { on_incoming, on_answered, on_audio,
                                           NULL,        on_ended,    .changed = on_changed };
    const struct dialler_case *c = *state;
    char dir[] = "/tmp/smcgw-dialler-XXXXXX";
    struct event_base *base = event_base_new();
    struct exchange *exchange;
    struct port **ports;
    size_t count;

    centre = (struct centre){ .script = c->script };
    struct config_source source = { .dir = mkdtemp(dir), .demo = true };
    assert_int_equal(config_load(&source, &centre.config, NULL), SMC_OK);
    assert_int_equal(exchange_open(base, centre.config, &exchange, NULL), SMC_OK);
    struct port_setup setup = { .base = base, .config = centre.config, .host = &host };
    assert_int_equal(ports_open(&setup, &ports, &count, NULL), SMC_OK);

    send_three_parts(exchange);
    event_base_dispatch(base);
    assert_string_equal(writer_string(&centre.seen), c->seen);
    assert_int_equal(centre.result, c->result);
    assert_int_equal(centre.calls, c->calls);

    ports_close(ports, count);
    exchange_close(exchange);
    exchange_free(exchange);
    event_base_free(base);
    config_free(centre.config);
    writer_free(&centre.seen);
    assert_int_equal(rmdir(dir), 0);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, cases, test_dialler);
    return failures;
}
