#include "northbound/webhook/post.h"

#include <sodium.h>

#include "gateway/base/clock.h"
#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "northbound/dialect/callback.h"
#include "northbound/webhook/signature.h"
#include "northbound/webhook/target.h"

enum { HTTP_GONE = 410, RETRY_AFTER_MAX_S = 3600, JITTER_SHARE = 10 };

static const struct callback_dialect *const dialects[WEBHOOK_DIALECT_COUNT] = {
    [WEBHOOK_KANNEL] = &kannel_callback, [WEBHOOK_TWILIO] = &twilio_callback
};

/* This sees the very address that is about to be called, so a name cannot resolve one way for
 * the check and another way for the request. */
static curl_socket_t open_socket(void *arg, curlsocktype purpose, struct curl_sockaddr *address)
{
    (void)purpose;
    struct post *post = arg;
    if (!target_is_allowed(&post->settings->allow, &address->addr)) {
        post->refused_an_address = true;
        return CURL_SOCKET_BAD;
    }
    post->tried_an_address = true;
    return socket(address->family, address->socktype | SOCK_CLOEXEC, address->protocol);
}

/* A connection that was kept open may be older than the present webhook.allow. */
/* NOLINTNEXTLINE(readability-non-const-parameter): libcurl sets the type. */
static int check_connection(void *arg, char *ip, char *own_ip, int port, int own_port)
{
    (void)own_ip, (void)port, (void)own_port;
    struct post *post = arg;
    if (target_is_allowed_text(&post->settings->allow, ip))
        return CURL_PREREQFUNC_OK;
    post->refused_an_address = true;
    return CURL_PREREQFUNC_ABORT;
}

/* Only an answer that may hold a reply is kept, and only until it is past the limit. */
/* NOLINTNEXTLINE(readability-non-const-parameter): libcurl sets the type. */
static size_t gather(char *bytes, size_t size, size_t count, void *arg)
{
    struct post *post = arg;
    if (post->item.dialect != WEBHOOK_NATIVE && post->item.replies &&
        post->answer.len <= CALLBACK_ANSWER_MAX)
        writer_bytes(&post->answer, bytes, size * count);
    return size * count;
}

static void add_header(struct post *post, const char *name, const char *value)
{
    char line[256];
    TEXT_FORMAT(line, "%s: %s", name, value);
    post->headers = memory_checked(curl_slist_append(post->headers, line));
}

static void write_native(struct post *post)
{
    char timestamp[24];
    struct writer signature = { 0 };
    int64_t now_s = clock_wall_ms() / 1000;
    TEXT_FORMAT(timestamp, "%lld", (long long)now_s);
    signature_write(&signature, &post->item, now_s);
    add_header(post, "Content-Type", "application/json");
    add_header(post, "webhook-id", post->item.id);
    add_header(post, "webhook-timestamp", timestamp);
    add_header(post, "webhook-signature", writer_string(&signature));
    writer_free(&signature);
    curl_easy_setopt(post->transfer.handle, CURLOPT_POSTFIELDS, post->item.payload);
}

static struct callback_event event_of(const struct post *post)
{
    struct callback_event event = { .item = &post->item,
                                    .name = json_member_text(post->event, "type"),
                                    .message = json_object_get(post->event, "data") };
    clock_parse(json_member_text(post->event, "timestamp"), &event.at_ms);
    return event;
}

static void write_translation(struct post *post)
{
    struct callback_request request = { 0 };
    post->event = json_loads(post->item.payload, JSON_ALLOW_NUL, NULL);
    const struct callback_event event = event_of(post);
    dialects[post->item.dialect]->write_request(&event, &request);
    curl_easy_setopt(post->transfer.handle, CURLOPT_URL, writer_string(&request.url));
    if (request.form.len)
        curl_easy_setopt(post->transfer.handle, CURLOPT_COPYPOSTFIELDS,
                         writer_string(&request.form));
    if (*request.header)
        post->headers = memory_checked(curl_slist_append(post->headers, request.header));
    writer_free(&request.url);
    writer_free(&request.form);
}

void post_prepare(struct post *post, const struct config_webhook *settings)
{
    /* A proxy would call addresses that we have not checked; this handle uses none. */
    CURL *handle = post->transfer.handle =
        transfers_new_handle(post->item.url, settings->timeout.ms, settings->ca_file);
    post->settings = settings;
    add_header(post, "User-Agent", "smcgw/" SMCGW_VERSION);
    (post->item.dialect == WEBHOOK_NATIVE ? write_native : write_translation)(post);
    curl_easy_setopt(handle, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(handle, CURLOPT_OPENSOCKETFUNCTION, open_socket);
    curl_easy_setopt(handle, CURLOPT_OPENSOCKETDATA, post);
    curl_easy_setopt(handle, CURLOPT_PREREQFUNCTION, check_connection);
    curl_easy_setopt(handle, CURLOPT_PREREQDATA, post);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, post->headers);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, gather);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, post);
}

static int64_t wait_before_retry_ms(const struct post *post)
{
    curl_off_t asked_s = 0;
    curl_easy_getinfo(post->transfer.handle, CURLINFO_RETRY_AFTER, &asked_s);
    int64_t asked_ms = (asked_s < 0                   ? 0
                        : asked_s < RETRY_AFTER_MAX_S ? asked_s
                                                      : RETRY_AFTER_MAX_S) *
                       1000;
    int64_t wait_ms = post->settings->retries.ms[post->item.tries - 1];
    wait_ms += randombytes_uniform((uint32_t)(wait_ms / JITTER_SHARE + 1));
    return asked_ms > wait_ms ? asked_ms : wait_ms;
}

static bool was_forbidden(const struct post *post)
{
    return post->refused_an_address && !post->tried_an_address;
}

/* The address is not named: that would let a tenant look up the operator's inner names. */
static void explain(const struct post *post, struct outbox_outcome *outcome)
{
    int status = outcome->response_status;
    if (status)
        TEXT_FORMAT(outcome->error, "the receiver answered %d%s", status,
                    status / 100 == 3 ? ", and redirects are not followed" : "");
    else if (was_forbidden(post))
        TEXT_COPY(outcome->error, "the address is not public, and webhook.allow does not cover it");
    else
        TEXT_COPY(outcome->error, post->transfer.error);
    text_mend_utf8(outcome->error);
}

static struct outbox_outcome judge(const struct post *post)
{
    long status = 0;
    curl_easy_getinfo(post->transfer.handle, CURLINFO_RESPONSE_CODE, &status);
    struct outbox_outcome outcome = { .verdict = OUTBOX_DELIVERED, .response_status = (int)status };
    if (status / 100 == 2)
        return outcome;
    /* Our own stop is no failure of the receiver's, even on the last try. */
    if (!status && post->transfer.result == CURLE_ABORTED_BY_CALLBACK && !was_forbidden(post))
        return (struct outbox_outcome){ .verdict = OUTBOX_RETRY,
                                        .error = "the centre stopped before the answer came" };
    explain(post, &outcome);
    bool retry = status != HTTP_GONE && (size_t)post->item.tries <= post->settings->retries.count;
    outcome.verdict = retry ? OUTBOX_RETRY : OUTBOX_FAILED;
    outcome.wait_ms = retry ? wait_before_retry_ms(post) : 0;
    return outcome;
}

static const char *answer_header(void *handle, const char *name)
{
    struct curl_header *header;
    return curl_easy_header(handle, name, 0, CURLH_HEADER, -1, &header) ? NULL : header->value;
}

static enum smc_err read_replies(struct post *post, int status, struct submissions *replies,
                                 struct fault *fault)
{
    const struct callback_event event = event_of(post);
    if (!text_equal(event.name, event_names[STATUS_RECEIVED]) || !post->answer.len)
        return SMC_OK;
    if (post->transfer.result != CURLE_OK)
        return fault_set(fault, SMC_ERR_TRUNCATED, NULL, "the answer was cut short");
    if (post->answer.len > CALLBACK_ANSWER_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "the answer is longer than %d bytes",
                         CALLBACK_ANSWER_MAX);
    char *type = NULL;
    curl_easy_getinfo(post->transfer.handle, CURLINFO_CONTENT_TYPE, &type);
    const struct callback_answer answer = { status,
                                            type ? type : "",
                                            { post->answer.bytes, post->answer.len },
                                            answer_header,
                                            post->transfer.handle };
    enum smc_err err = dialects[post->item.dialect]->read_replies(&event, &answer, replies, fault);
    /* No other gateway knows of boxes, so a reply goes to the one that the text came from. */
    const json_t *box = json_object_get(event.message, "from_box");
    for (size_t i = 0; box && i < replies->count; i++)
        if (text_equal(replies->items[i].message.recipient,
                       json_member_text(event.message, "from")))
            replies->items[i].message.recipient_box = (int)json_integer_value(box);
    return err;
}

struct outbox_outcome post_finish(struct post *post, struct submissions *replies)
{
    struct outbox_outcome outcome = judge(post);
    struct fault fault;
    if (outcome.verdict == OUTBOX_DELIVERED && post->event &&
        read_replies(post, outcome.response_status, replies, &fault)) {
        TEXT_FORMAT(outcome.error, "the reply was not sent: %s", fault.detail);
        submissions_clear(replies);
    }
    json_decref(post->event);
    writer_free(&post->answer);
    curl_easy_cleanup(post->transfer.handle);
    curl_slist_free_all(post->headers);
    return outcome;
}
