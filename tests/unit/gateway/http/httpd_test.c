/* The server on a loopback port, with raw clients that turn its loop while they wait. */
#include "tests/unit/unit.h"

#include <errno.h>
#include <event2/event.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"
#include "gateway/http/httpd.h"

#define GET(target) "GET " target " HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n"
#define JSON "application/json"
#define FORM "application/x-www-form-urlencoded"
#define TURN_UNTIL(condition)                                                                      \
    for (int64_t end_ms = clock_steady_ms() + 20000; !(condition); turn())                         \
    assert_true(clock_steady_ms() < end_ms)

enum { CONNECTIONS = 16 };

static struct event_base *base;
static struct httpd *server;
static struct sockaddr_in address;
static struct httpd_request *held;

static void get_item(struct httpd_request *request, void *arg)
{
    (void)arg;
    httpd_answer_json(
        request, 200,
        json_pack("{ss ss*}", "id", httpd_param(request, "id"), "q", httpd_query(request, "q")));
}

static void post_item(struct httpd_request *request, void *arg)
{
    (void)arg;
    struct fields fields;
    struct fault fault;
    int64_t count = 0, at_ms = 0;
    bool flag = false;
    httpd_body_fields(request, &fields, &fault);
    const char *to = fields_number(&fields, "to", FIELD_REQUIRED);
    fields_int(&fields, "count", 1, 9, &count);
    fields_bool(&fields, "flag", &flag);
    fields_time(&fields, "at", &at_ms);
    if (fields_close(&fields) != SMC_OK)
        httpd_answer_fault(request, &fault);
    else
        httpd_answer_json(request, 200,
                          json_pack("[sIbI]", to, (json_int_t)count, flag, (json_int_t)at_ms));
}

static void hold(struct httpd_request *request, void *arg)
{
    (void)arg;
    held = request;
}

static void start(int64_t timeout_ms)
{
    static const struct httpd_route routes[] = {
        { "GET", "/items/{id}", get_item, 0 },
        { "POST", "/items", post_item, 100 },
        { "GET", "/later", hold, 0 },
    };
    static const struct asset assets[] = { { "index.html", "<p>", 3 }, { 0 } };
    address = (struct sockaddr_in){ AF_INET, 0, { htonl(INADDR_LOOPBACK) }, { 0 } };
    socklen_t len = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(bind(probe, (struct sockaddr *)&address, len), 0);
    getsockname(probe, (struct sockaddr *)&address, &len);
    close(probe);

    struct httpd_options options = { .listen = { "127.0.0.1", ntohs(address.sin_port) },
                                     .max_connections = CONNECTIONS,
                                     .timeout_ms = timeout_ms };
    held = NULL;
    base = event_base_new();
    assert_int_equal(httpd_start(base, &options, &server, NULL), SMC_OK);
    httpd_add_routes(server, routes, COUNT_OF(routes), NULL);
    httpd_add_assets(server, "/", assets);
}

static void finish(void)
{
    httpd_free(server);
    event_base_free(base);
}

static void turn(void)
{
    event_base_loopexit(base, &(struct timeval){ .tv_usec = 500 });
    event_base_dispatch(base);
}

static int ask(const char *request)
{
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(connect(fd, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(send(fd, request, strlen(request), 0), strlen(request));
    return fd;
}

static bool has_ended(int fd, struct writer *answer)
{
    char block[4096];
    ssize_t len = recv(fd, block, sizeof block, MSG_DONTWAIT);
    if (len > 0 && answer)
        writer_bytes(answer, block, (size_t)len);
    return len == 0 || (len < 0 && errno != EAGAIN);
}

static void expect(int fd, const char *status, const char *part)
{
    struct writer answer = { 0 };
    TURN_UNTIL(has_ended(fd, &answer));
    close(fd);
    const char *text = writer_string(&answer);
    if (!text_starts_with(text, "HTTP/1.1 ") || !text_starts_with(text + 9, status) ||
        !strstr(text, part))
        fail_msg("wanted %s with %s, got: %s", status, part, text);
    writer_free(&answer);
}

static const struct exchange {
    const char *name, *request, *status, *part;
} exchanges[] = {
    { "parameter", GET("/items/a%2Fb+%C3%A9?q=x+%26"), "200", "{\"id\":\"a/b+é\",\"q\":\"x &\"}" },
    { "absolute form", GET("http://x/items/1"), "200", "\"1\"" },
    { "empty parameter", GET("/items/"), "404", "application/problem+json" },
    { "NUL in the path", GET("/items/1%00x"), "404", "not_found" },
    { "deep path", GET("/items/1/////////////////"), "404", "not_found" },
    { "bad UTF-8 in the query", GET("/items/1?q=%ff"), "422", "\"field\":\"q\"" },
    { "query field twice", GET("/items/1?q=1&q=2"), "422", "twice" },
    { "wrong method", "PUT /items/1 HTTP/1.0\r\n\r\n", "405", "Allow: GET, HEAD\r\n" },
    { "HEAD", "HEAD /items/1 HTTP/1.0\r\n\r\n", "200", "Content-Length: 11\r\n" },
    { "page", GET("/"), "200", "Content-Security-Policy: default-src 'none'" },
    { "large body announced", "POST /items HTTP/1.1\r\nHost: x\r\nContent-Length: 101\r\n\r\n",
      "413", "100 bytes" },
    { "coding without an end", "POST /items HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: gzip\r\n\r\n",
      "400", "chunked" },
    { "large chunk, unfinished",
      "POST /items HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\nffff\r\n"
      "123456789012345678901234567890123456789012345678901234567890"
      "123456789012345678901234567890123456789012345678901234567890",
      "413", "100 bytes" },
};

static void test_exchange(void **state)
{
    const struct exchange *c = *state;
    start(0);
    expect(ask(c->request), c->status, c->part);
    finish();
}

static const struct body {
    const char *name, *type, *body, *status, *part;
} bodies[] = {
    { "JSON", JSON, "{\"to\":\"1\",\"count\":9,\"flag\":true,\"at\":null}", "200",
      "[\"1\",9,true,0]" },
    { "JSON as curl -d sends it", FORM, " {\"to\":\"1\"}", "200", "[\"1\"," },
    { "JSON after a BOM", JSON, "\xef\xbb\xbf{\"to\":\"1\"}", "200", "[\"1\"," },
    { "form with bare plus signs", FORM,
      "to=+33199000001&count=&flag=Yes&at=1970-01-01T01:00:01+01:00&", "200",
      "[\"+33199000001\",0,true,1000]" },
    { "whole number with a point", JSON, "{\"to\":\"1\",\"count\":2.0}", "200", ",2," },
    { "whole number with an exponent", FORM, "to=1&count=0.3E1", "200", ",3," },
    { "fraction", FORM, "to=1&count=2.5", "422", "whole number" },
    { "thousands or decimals", FORM, "to=1&count=2.000", "422", "whole number" },
    { "quoted number", JSON, "{\"to\":\"1\",\"count\":\"2\"}", "422", "whole number" },
    { "form in Latin-1", FORM, "to=%e9", "422", "UTF-8" },
    { "missing", JSON, "", "422", "\\\"to\\\" is required" },
    { "misspelt", JSON, "{\"too\":\"1\"}", "422", "\"field\":\"too\"" },
    { "wrong type", JSON, "{\"to\":1}", "422", "must be a string" },
    { "out of range", JSON, "{\"to\":\"1\",\"count\":10}", "422", "from 1 to 9" },
    { "quoted boolean", JSON, "{\"to\":\"1\",\"flag\":\"true\"}", "422", "true or false" },
    { "not an object", JSON, "[]", "400", "JSON object" },
    { "syntax", JSON, "{\n\"to\" \"secret\"}", "400", "line 2, column 13: ':' expected\"" },
    { "duplicate key", JSON, "{\"to\":\"1\",\"to\":\"2\"}", "400", "duplicate" },
    { "bad UTF-8", JSON, "{\"to\":\"\xc3(\"}", "400", "UTF-8: byte 0xc3 at offset 7" },
    { "lone surrogate", JSON, "{\"to\":\"\\ud83d\"}", "400", "invalid Unicode" },
    { "NUL", JSON, "{\"to\":\"\\u0000\"}", "400", "NUL" },
    { "deep", JSON, "[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "400", "32 levels" },
    { "brackets in a string", JSON, "{\"to\":\"\\\"[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[\"}", "200",
      "[[[" },
    { "other type", "text/xml", "<a/>", "415", "text/xml" },
};

static void test_body(void **state)
{
    const struct body *c = *state;
    char request[512];
    TEXT_FORMAT(request,
                "POST /items HTTP/1.0\r\nContent-Type: %s\r\nContent-Length: %zu\r\n\r\n%s",
                c->type, strlen(c->body), c->body);
    start(0);
    expect(ask(request), c->status, c->part);
    finish();
}

static void test_answer_after_the_client_left(void **state)
{
    (void)state;
    start(0);
    int fd = ask(GET("/later"));
    TURN_UNTIL(held);
    close(fd);
    expect(ask(GET("/items/1")), "200", "");
    assert_string_equal(httpd_header(held, "host"), "x");
    httpd_answer_json(held, 200, json_object());
    expect(ask(GET("/items/2")), "200", "");
    finish();
}

static void set_flag(void *flag)
{
    *(bool *)flag = true;
}

static void test_drain_waits_for_answers(void **state)
{
    (void)state;
    start(0);
    int fd = ask(GET("/later"));
    TURN_UNTIL(held);
    bool drained = false;
    httpd_drain(server, set_flag, &drained);
    turn();
    assert_false(drained);
    struct fault fault = { .code = SMC_ERR_THROTTLED, .retry_after_s = 7 };
    httpd_answer_fault(held, &fault);
    TURN_UNTIL(drained);
    expect(fd, "429", "Retry-After: 7\r\n");
    finish();
}

static void test_free_answers_what_is_held(void **state)
{
    (void)state;
    start(0);
    int fd = ask(GET("/later"));
    TURN_UNTIL(held);
    httpd_free(server);
    server = NULL;
    expect(fd, "503", "stopping");
    finish();
}

static void test_idle_clients_make_way(void **state)
{
    (void)state;
    start(0);
    int served = ask(GET("/later")), idle[10 * CONNECTIONS];
    TURN_UNTIL(held);
    for (size_t i = 0; i < COUNT_OF(idle); i++)
        idle[i] = ask(i % 2 ? "" : "GET /it");
    expect(ask(GET("/items/1")), "200", "");
    httpd_answer_json(held, 204, NULL);
    expect(served, "204", "");
    for (size_t i = 0; i < COUNT_OF(idle); i++)
        close(idle[i]);
    finish();
}

static void test_trickling_earns_no_time(void **state)
{
    (void)state;
    start(100);
    int fd = ask("GET /items/1 HTTP/1.1\r\nX: ");
    struct writer answer = { 0 };
    TURN_UNTIL(send(fd, "x", 1, MSG_NOSIGNAL) < 0 || has_ended(fd, &answer));
    assert_int_equal(answer.len, 0);
    close(fd);
    finish();
}

static void need_tcp_info(void)
{
    struct tcp_info info;
    socklen_t len = sizeof info;
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &len);
    close(fd);
    if (len < sizeof info) {
        print_message("skipped: qemu-user does not pass TCP_INFO on\n");
        skip();
    }
}

static void test_reading_an_answer_earns_time(void **state)
{
    (void)state;
    need_tcp_info();
    enum { ANSWER_BYTES = 24 << 20, SLOW_MS = 1100 }; /* past the kernel's buffers; past a tick */
    static char block[64 << 10];
    start(100);
    int64_t started_ms = clock_steady_ms();
    int fd = ask(GET("/later"));
    TURN_UNTIL(held);
    httpd_answer_bytes(held, 200, "text/plain", memory_zeroed(ANSWER_BYTES, 1), ANSWER_BYTES);
    size_t got = 0;
    for (ssize_t len = -1; len != 0; turn()) {
        int64_t elapsed_ms = clock_steady_ms() - started_ms;
        assert_true(elapsed_ms < 20000);
        if (elapsed_ms < SLOW_MS && got > (size_t)elapsed_ms * 1000)
            continue;
        while ((len = recv(fd, block, sizeof block, MSG_DONTWAIT)) > 0) {
            got += (size_t)len;
            if (elapsed_ms < SLOW_MS)
                break;
        }
    }
    assert_true(got > ANSWER_BYTES);
    close(fd);
    finish();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_answer_after_the_client_left),
        cmocka_unit_test(test_drain_waits_for_answers),
        cmocka_unit_test(test_free_answers_what_is_held),
        cmocka_unit_test(test_idle_clients_make_way),
        cmocka_unit_test(test_trickling_earns_no_time),
        cmocka_unit_test(test_reading_an_answer_earns_time),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, exchanges, test_exchange);
    RUN_TABLE(failures, bodies, test_body);
    return failures;
}
