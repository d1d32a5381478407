#include "tests/unit/unit.h"

#include "gateway/base/text.h"
#include "gateway/provider/answer.h"
#include "gateway/provider/request.h"
#include "gateway/provider/rule_check.h"

#define LOGIN "'url': 'https://sms.example/', 'user': 'us', 'password': 'p&ss'"
#define DIALECT(name) "{'dialect': '" name "', " LOGIN "}"
#define TEMPLATE(rules) "{'dialect': 'template', " LOGIN ", 'template': {" rules "}}"

static const struct config config = { .dialplan.country = "FR", .http.listen.host = "" };

/* Written with single quotes, for the eye. */
static json_t *parse(const char *text)
{
    char copy[1024];
    TEXT_COPY(copy, text);
    for (char *c = strchr(copy, '\''); c; c = strchr(c, '\''))
        *c = '"';
    return json_loads(copy, JSON_DECODE_ANY, NULL);
}

static struct provider make(const char *settings)
{
    struct provider provider = provider_new("p");
    struct fields fields;
    struct fault fault;
    json_t *json = parse(settings);
    TEXT_COPY(provider.token, "TOKEN");
    fields_open(&fields, json, false, &fault);
    provider_read(&provider, &config, &fields);
    if (fields_close(&fields))
        fail_msg("%s", fault.detail);
    json_decref(json);
    return provider;
}

static void test_our_own_dialects_pass_the_check(void **state)
{
    (void)state;
    struct fault fault;
    for (size_t i = 0; i < PROVIDER_DIALECT_COUNT; i++)
        for (int rule = 0; rule < RULE_COUNT; rule++) {
            const char *text = provider_dialects[i].rules[rule];
            if (text && rule_check((enum rule)rule, text, &fault))
                fail_msg("%s, %s: %s", provider_dialects[i].name, rule_names[rule], fault.detail);
        }
}

static const struct mistake_case {
    const char *name;
    enum rule rule;
    const char *text;
} mistake_cases[] = {
    { "another host", RULE_SEND, "GET https://other.example/?t={text}" },
    { "no method", RULE_SEND, "{url}" },
    { "nothing after the method", RULE_SEND, "GET " },
    { "an unknown placeholder", RULE_SEND_BODY, "t={txt}" },
    { "a placeholder outside quotes", RULE_SEND_BODY, "{\"t\": {text}}" },
    { "a sender's text in a header", RULE_HEADERS, "X-Text: {text}" },
    { "a header with no name", RULE_HEADERS, "Bearer {password}" },
    { "an expression with no group", RULE_ANSWER_ID, "~^OK" },
    { "a broken expression", RULE_ANSWER_ID, "~(" },
    { "an unknown meaning", RULE_CODES, "1=accepted, 2=fine" },
    { "a receipt's meaning in an answer", RULE_CODES, "1=delivered" },
    { "an unknown signature", RULE_SIGNATURE, "md5" },
};

static void test_mistake(void **state)
{
    const struct mistake_case *c = *state;
    assert_int_equal(rule_check(c->rule, c->text, NULL), SMC_ERR_INVALID);
}

static const struct send_case {
    const char *name, *settings, *url, *body;
} send_cases[] = {
    { "an address with a query of its own",
      "{'dialect': 'kannel', 'url': 'http://k.example/s?smsc=a%20b', 'user': 'u', 'password': '&',"
      " 'public_url': 'http://us.example/'}",
      "http://k.example/s?smsc=a%20b&username=u&password=%26&to=%2B33612345678"
      "&text=%22%7Bto%7D%22%26%3D&charset=UTF-8&coding=0&validity=2&dlr-mask=19"
      "&dlr-url=http%3A%2F%2Fus.example%2Fproviders%2Fp%2FTOKEN%3Fid%3DID-1%26status%3D%25d",
      "" },
    { "a form leaves out what is empty", DIALECT("twilio"),
      "https://sms.example/2010-04-01/Accounts/us/Messages.json",
      "To=%2B33612345678&Body=%22%7Bto%7D%22%26%3D" },
    { "JSON keeps its types", DIALECT("android"), "https://sms.example/message",
      "{\"id\":\"ID\",\"message\":\"\\\"{to}\\\"&=\",\"phoneNumbers\":[\"+33612345678\"],"
      "\"ttl\":120,\"withDeliveryReport\":true}" },
    { "placeholders in a path", TEMPLATE("'send': 'GET {url}/{to_digits}/{text}?a=&b={from}'"),
      "https://sms.example/33612345678/%22%7Bto%7D%22%26%3D?a=", "" },
};

static void test_send(void **state)
{
    const struct send_case *c = *state;
    const char *text = "\"{to}\"&=";
    struct provider provider = make(c->settings);
    struct provider_request request = { 0 };
    struct message message = { .id = "ID", .recipient = "+33612345678", .expires_ms = 120000 };
    body_from_text(&message.body, text, strlen(text), NULL, NULL);
    assert_true(provider_request_send(&request, &provider, &config, &message, 0, 0));
    assert_string_equal(writer_string(&request.url), c->url);
    assert_string_equal(writer_string(&request.body), c->body);
    provider_request_clear(&request);
    body_free(&message.body);

    body_from_payload(&message.body, DCS_8BIT, NULL, 0, (const uint8_t *)"\1\2", 2, NULL, NULL);
    assert_false(provider_request_send(&request, &provider, &config, &message, 0, 0));
    body_free(&message.body);
    provider_clear(&provider);
}

static void test_a_next_page_stays_at_the_provider(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        { "//other.example/2", "https://sms.example//other.example/2" },
        { "@other.example/2", "https://sms.example/2010-04-01/Accounts/us/Messages.json"
                              "?DateSent%3E=1970-01-01T00%3A00%3A00Z&PageSize=100" },
    };
    struct provider provider = make(DIALECT("twilio"));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct provider_request request = { 0 };
        provider_request_texts(&request, &provider, 100, cases[i][0]);
        assert_string_equal(writer_string(&request.url), cases[i][1]);
        provider_request_clear(&request);
    }
}

static const struct answer_case {
    const char *name, *settings;
    int status;
    enum meaning meaning;
    const char *body, *said; /* the first id, or else the detail */
} answer_cases[] = {
    { "Kannel queues", DIALECT("kannel"), 202, MEANING_ACCEPTED, "3: Queued for later", "OURS" },
    { "Kannel has no route", DIALECT("kannel"), 403, MEANING_UNROUTABLE, "Not routable.",
      "HTTP 403: Not routable." },
    { "Kannel is busy", DIALECT("kannel"), 503, MEANING_RETRY, "<html>", "HTTP 503" },
    { "a page in place of Kannel", DIALECT("kannel"), 200, MEANING_RETRY, "<html>Log in",
      "it may have been sent: HTTP 200, with a malformed answer" },
    { "an opted-out recipient", DIALECT("twilio"), 400, MEANING_REJECTED,
      "{'code': 21610, 'message': 'No'}", "HTTP 400, code 21610: No" },
    { "a code that we do not know", DIALECT("twilio"), 400, MEANING_RETRY, "{'code': 21606}",
      "HTTP 400, code 21606" },
    { "words that quote the password", DIALECT("twilio"), 401, MEANING_DOWN,
      "{'message': 'p&ss is wrong'}", "HTTP 401" },
    { "an id with a space", DIALECT("twilio"), 201, MEANING_RETRY, "{'sid': 'a b'}",
      "it may have been sent: HTTP 201, with a malformed answer" },
    { "a later part is throttled", DIALECT("vonage"), 200, MEANING_THROTTLED,
      "{'messages': [{'status': '0', 'message-id': 'A'}, {'status': '1'}]}", "HTTP 200, code 1" },
    { "no parts at all", DIALECT("vonage"), 200, MEANING_RETRY, "{'messages': []}",
      "it may have been sent: HTTP 200, with a malformed answer" },
    { "a bare code", DIALECT("seven"), 200, MEANING_DOWN, "500", "HTTP 200, code 500" },
    { "a number as the id", DIALECT("seven"), 200, MEANING_ACCEPTED,
      "{'success': '100', 'messages': [{'id': 77, 'error': null}]}", "77" },
    { "a repeat", DIALECT("android"), 409, MEANING_ACCEPTED, "", "OURS" },
    { "any success", TEMPLATE(""), 204, MEANING_ACCEPTED, "", "OURS" },
    { "a boolean as the code", TEMPLATE("'answer_code': 'ok', 'codes': 'true=accepted'"), 200,
      MEANING_RETRY, "{'ok': false}", "HTTP 200, code false" },
};

static void test_answer(void **state)
{
    const struct answer_case *c = *state;
    struct provider provider = make(c->settings);
    struct utterance said = { parse(c->body), c->body };
    struct provider_answer answer = provider_read_answer(&provider, c->status, &said, "OURS");
    assert_int_equal(answer.meaning, c->meaning);
    assert_string_equal(c->meaning == MEANING_ACCEPTED
                            ? json_string_value(json_array_get(answer.ids, 0))
                            : answer.detail,
                        c->said);
    json_decref(answer.ids);
    json_decref(said.json);
    provider_clear(&provider);
}

static const struct sender_case {
    const char *name, *settings, *body, *sender; /* NULL: it is no mobile's text */
} sender_cases[] = {
    { "national", TEMPLATE(""), "{'from': '0612345678', 'text': ''}", "+33612345678" },
    { "a plus that became a space", TEMPLATE(""), "{'from': ' 33612345678', 'text': 'a'}",
      "+33612345678" },
    { "no plus", DIALECT("vonage"), "{'msisdn': '4915112345678', 'text': 'a'}", "+4915112345678" },
    { "a short code", DIALECT("vonage"), "{'msisdn': '38600', 'text': 'a'}", "38600" },
    { "a name", DIALECT("android"), "{'sender': 'My Bank', 'contentPreview': 'a'}", "My Bank" },
    { "an address that no telephone can show", TEMPLATE(""),
      "{'from': 'somebody@mail.example', 'text': 'a'}", "somebody@ma" },
    { "our own message", DIALECT("twilio"), "{'direction': 'outbound-api', 'body': 'a'}", NULL },
    { "a text that is none", TEMPLATE(""), "{'from': '0612345678', 'text': {}}", NULL },
};

static void test_sender(void **state)
{
    const struct sender_case *c = *state;
    struct provider provider = make(c->settings);
    struct utterance said = { parse(c->body), c->body };
    struct provider_text text;
    assert_int_equal(provider_read_text(&provider, &config, &said, &text, NULL),
                     c->sender ? SMC_OK : SMC_ERR_NOT_FOUND);
    if (c->sender)
        assert_string_equal(text.sender, c->sender);
    body_free(&text.body);
    json_decref(said.json);
    provider_clear(&provider);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_our_own_dialects_pass_the_check),
        cmocka_unit_test(test_a_next_page_stays_at_the_provider),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, mistake_cases, test_mistake);
    RUN_TABLE(failures, send_cases, test_send);
    RUN_TABLE(failures, answer_cases, test_answer);
    RUN_TABLE(failures, sender_cases, test_sender);
    return failures;
}
