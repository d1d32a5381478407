/* What a client of Kannel's or Twilio's sends. The first byte chooses: k, the parameters of
 * sendsms, as NAME=VALUE with & between them; u, an address with escapes; otherwise an
 * application's answer to an incoming text. */
#include "tests/fuzz/fuzz.h"

#include "gateway/process/process.h"
#include "northbound/dialect/callback.h"
#include "northbound/dialect/kannel_request.h"

const struct config *stand_in_config(void) IN_PLACE_OF(process_config);
const struct config *stand_in_config(void)
{
    return fuzz_config();
}

static void check(enum smc_err err, const struct fault *fault, struct submissions *made)
{
    if (err)
        fuzz_check_fault(fault);
    for (size_t i = 0; !err && i < made->count; i++)
        fuzz_check_body(&made->items[i].message.body);
    submissions_clear(made);
}

static void read_parameters(struct reader input)
{
    json_t *parameters = json_object();
    while (input.left) {
        const uint8_t *end = memchr(input.next, '&', input.left);
        size_t len = end ? (size_t)(end - input.next) : input.left;
        const char *name = (const char *)input.next, *value = memchr(name, '=', len);
        if (value)
            json_object_setn_new(parameters, name, (size_t)(value - name),
                                 json_stringn_nocheck(value + 1, len - (size_t)(value + 1 - name)));
        len += end != NULL;
        input = (struct reader){ input.next + len, input.left - len };
    }
    struct submissions made = { 0 };
    struct writer denied = { 0 };
    struct fault fault = { 0 };
    check(kannel_read_submissions(parameters, &fuzz_config()->dialplan, 1, &made, &denied, &fault),
          &fault, &made);
    writer_free(&denied);
    json_decref(parameters);
}

static const char *no_header(void *arg, const char *name)
{
    (void)arg, (void)name;
    return NULL;
}

static void call_back(uint8_t choice, struct reader input)
{
    char *text = fuzz_string(input);
    struct outbox_item item = { .url = choice == 'u' ? text : (char[]){ "http://example.org/" } };
    json_t *message =
        json_pack("{ss ss ss}", "from", "+33199000001", "to", "3600", "text", " a  é\n");
    const struct callback_event event = { &item, "message.received", 0, message };
    const struct callback_answer answer = { 200, choice == 'p' ? "text/plain" : "text/html", input,
                                            no_header, NULL };
    const struct callback_dialect *const dialects[] = { &kannel_callback, &twilio_callback };
    for (size_t i = 0; i < COUNT_OF(dialects); i++) {
        struct callback_request request = { 0 };
        struct submissions made = { 0 };
        struct fault fault = { 0 };
        dialects[i]->write_request(&event, &request);
        check(dialects[i]->read_replies(&event, &answer, &made, &fault), &fault, &made);
        writer_free(&request.url);
        writer_free(&request.form);
    }
    json_decref(message);
    free(text);
}

void fuzz_input(struct reader input)
{
    uint8_t choice = fuzz_byte(&input);
    if (choice == 'k')
        read_parameters(input);
    else
        call_back(choice, input);
}
