/* A method, a space and a target; a line with the content type; then the body. The linker puts
 * the functions below in place of the HTTP library's connection. Each route leads to some of the
 * readers of what users write. */
#include "tests/fuzz/fuzz.h"

#include "channels/sim/origin.h"
#include "gateway/admin/subscriber_contacts.h"
#include "gateway/base/clock.h"
#include "gateway/base/uuid.h"
#include "gateway/cli/pdu_explain.h"
#include "gateway/http/httpd_private.h"
#include "gateway/model/permission.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "gateway/service/subscriber/menu.h"
#include "northbound/http/submission.h"
#include "northbound/webhook/target.h"

const struct config *give_config(void) IN_PLACE_OF(process_config);
const char *give_header(void *mhd, int kind, const char *name)
    IN_PLACE_OF(MHD_lookup_connection_value);
int give_query(void *mhd, int kind, MHD_KeyValueIterator each, void *arg)
    IN_PLACE_OF(MHD_get_connection_values);
void take_fault(void *request, const struct fault *fault) IN_PLACE_OF(httpd_answer_fault);
void take_problem(void *request, int status, const struct fault *fault)
    IN_PLACE_OF(httpd_answer_problem);

static char *content_type, *query;

const struct config *give_config(void)
{
    return fuzz_config();
}

const char *give_header(void *mhd, int kind, const char *name)
{
    (void)mhd, (void)kind;
    return text_equal(name, MHD_HTTP_HEADER_CONTENT_TYPE) && *content_type ? content_type : NULL;
}

int give_query(void *mhd, int kind, MHD_KeyValueIterator each, void *arg)
{
    (void)mhd, (void)kind;
    while (query) {
        char *value = strsep(&query, "&"), *name = strsep(&value, "=");
        if (each(arg, MHD_GET_ARGUMENT_KIND, name, value) == MHD_NO)
            break;
    }
    return 0;
}

void take_problem(void *request, int status, const struct fault *fault)
{
    (void)request;
    REQUIRE(status >= 400 && status < 500);
    fuzz_check_fault(fault);
}

void take_fault(void *request, const struct fault *fault)
{
    take_problem(request, httpd_status(fault), fault);
}

static void read_message(struct httpd_request *request, void *arg)
{
    struct submission submission;
    struct fields fields;
    struct fault *fault = arg;
    (request->query ? httpd_query_fields : httpd_body_fields)(request, &fields, fault);
    if (submission_from_fields(&submission, &fields, 1, fault))
        take_fault(request, fault);
    else
        fuzz_check_body(&submission.message.body);
    submission_clear(&submission);
}

/* Every step leads on, so that a dialogue ends. */
static void read_menu(struct httpd_request *request, void *fault)
{
    struct menu *menu = NULL;
    struct fields fields;
    httpd_body_fields(request, &fields, fault);
    if (menu_read(&fields, fuzz_config()->ydt.charset, &menu))
        take_fault(request, fault);
    for (size_t at = 0; menu && at < menu->step_count; at++) {
        const struct menu_step *step = &menu->steps[at];
        REQUIRE(step->next > at && step->next <= menu->step_count);
        for (size_t i = 0; i < step->option_count; i++)
            REQUIRE(step->options[i].next > at && step->options[i].next <= menu->step_count);
    }
    menu_free(menu);
}

/* Options that are taken read the same from their stored form. */
static void read_peer(struct httpd_request *request, void *fault)
{
    bool is_link = text_equal(httpd_param(request, "kind"), "link");
    struct smpp_peer peer = smpp_peer_new("a", is_link), again = peer;
    struct fields fields;
    httpd_body_fields(request, &fields, fault);
    smpp_peer_read_options(&peer, fuzz_config(), &fields);
    if (fields_close(&fields)) {
        take_fault(request, fault);
        return;
    }
    smpp_peer_allows_address(&peer, "192.0.2.1");
    json_t *stored = smpp_peer_options(&peer);
    fields_open(&fields, stored, false, fault);
    smpp_peer_read_options(&again, fuzz_config(), &fields);
    json_t *stored_again = smpp_peer_options(&again);
    REQUIRE(fields_close(&fields) == SMC_OK && json_equal(stored, stored_again));
    json_decref(stored_again);
    json_decref(stored);
}

static void read_contact(struct httpd_request *request, void *fault)
{
    struct fields fields;
    httpd_body_fields(request, &fields, fault);
    if (fields.err || subscribers_read_contact(fuzz_config(), fields.object, "transfer",
                                               &(struct contact){ 0 }, fault))
        take_fault(request, fault);
}

static void read_pattern(const char *word, struct fault *fault)
{
    const struct config *config = fuzz_config();
    char stored[PATTERN_SIZE], again[PATTERN_SIZE];
    if (permission_parse_sender(config, word, stored, fault))
        fuzz_check_fault(fault);
    if (permission_parse_destination(config, word, stored, fault))
        fuzz_check_fault(fault);
    if (pattern_parse(&config->dialplan, word, "pattern", stored, fault))
        fuzz_check_fault(fault);
    else
        REQUIRE(pattern_parse(&config->dialplan, stored, "pattern", again, fault) == SMC_OK &&
                text_equal(again, stored));
}

static void read_time(const char *word)
{
    const int64_t year_0_ms = -62167219200000, year_10000_ms = 253402300800000;
    char shown[CLOCK_TEXT_SIZE];
    int64_t ms, again_ms;
    if (clock_parse(word, &ms) && ms >= year_0_ms && ms < year_10000_ms)
        REQUIRE(clock_parse(clock_format(ms, shown), &again_ms) && again_ms == ms);
}

static void read_word(struct httpd_request *request, void *fault)
{
    const char *word = httpd_param(request, "word");
    REQUIRE(fuzz_is_utf8(word, strlen(word)));
    read_pattern(word, fault);
    read_time(word);
    uuid_to_bytes(word, (uint8_t[UUID_BYTES]){ 0 });
    if (target_check_allow(&(struct config_list){ .items = &word, .count = 1 }, fault))
        fuzz_check_fault(fault);
    if (origin_check(word, *content_type ? content_type : NULL, NULL, fault))
        fuzz_check_fault(fault);

    struct writer shown = { 0 };
    if (pdu_explain(&(struct pdu_question){ .hex = word, .has_centre = request->body.len > 0 },
                    &shown, fault))
        fuzz_check_fault(fault);
    REQUIRE(fuzz_is_utf8(shown.bytes, shown.len));
    writer_free(&shown);
}

void fuzz_input(struct reader input)
{
    static const struct httpd_route routes[] = {
        { "POST", "/messages", read_message, 0 }, { "PUT", "/menu", read_menu, 0 },
        { "PUT", "/peers/{kind}", read_peer, 0 }, { "PUT", "/contact", read_contact, 0 },
        { "GET", "/words/{word}", read_word, 0 },
    };
    char *text = fuzz_string(input), *rest = text;
    const char *method = strsep(&rest, " ");
    query = strsep(&rest, "\n");
    const char *path = strsep(&query, "?");
    content_type = strsep(&rest, "\n");
    if (rest) {
        struct fault fault = { 0 };
        struct httpd server = { 0 };
        struct httpd_request request = { .server = &server };
        httpd_add_routes(&server, routes, COUNT_OF(routes), &fault);
        writer_bytes(&request.body, rest, input.left - (size_t)(rest - text));
        httpd_route(&request, method, path);
        if (httpd_read_query(&request, &fault))
            take_fault(&request, &fault);
        else if (request.entry.route.handle)
            request.entry.route.handle(&request, request.entry.arg);
        json_decref(request.parsed_body);
        json_decref(request.query);
        writer_free(&request.headers);
        writer_free(&request.body);
        free(request.path);
        free(server.entries);
    }
    free(text);
}
