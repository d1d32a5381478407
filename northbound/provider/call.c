#include "northbound/provider/call.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"

enum { RETRY_AFTER_MAX_S = 3600 };

static size_t gather(char *bytes, size_t size, size_t count, void *arg)
{
    struct writer *answer = arg;
    if (size * count > PROVIDER_ANSWER_MAX - answer->len)
        return 0;
    writer_bytes(answer, bytes, size * count);
    return size * count;
}

static struct curl_slist *list_headers(struct writer *lines)
{
    struct curl_slist *list = memory_checked(curl_slist_append(NULL, "Expect:"));
    char *rest;
    for (char *line = strtok_r(writer_string(lines), "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest))
        list = memory_checked(curl_slist_append(list, line));
    return list;
}

void provider_call_start(struct provider_call *call, struct transfers *transfers,
                         const struct provider *provider)
{
    struct provider_request *request = &call->request;
    CURL *handle = call->transfer.handle =
        transfers_new_handle(writer_string(&request->url), (int64_t)(provider->timeout_s * 1000),
                             process_config()->webhook.ca_file);
    call->headers = list_headers(&request->headers);
    curl_easy_setopt(handle, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(handle, CURLOPT_USERAGENT, "smcgw/" SMCGW_VERSION);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, call->headers);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, gather);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, &call->answer);
    if (!text_equal(request->method, "GET")) {
        curl_easy_setopt(handle, CURLOPT_CUSTOMREQUEST, request->method);
        curl_easy_setopt(handle, CURLOPT_POSTFIELDS, writer_string(&request->body));
    }
    transfers_start(transfers, &call->transfer);
}

void provider_call_read(struct provider_call *call)
{
    CURL *handle = call->transfer.handle;
    long request_size = 0;
    curl_off_t retry_after_s = 0;
    curl_easy_getinfo(handle, CURLINFO_REQUEST_SIZE, &request_size);
    call->was_sent = request_size > 0;
    if (call->transfer.result == CURLE_WRITE_ERROR)
        TEXT_FORMAT(call->transfer.error, "the answer is longer than %d MiB",
                    PROVIDER_ANSWER_MAX >> 20);
    text_mend_utf8(call->transfer.error);
    if (call->transfer.result != CURLE_OK)
        return;
    curl_easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &call->status);
    curl_easy_getinfo(handle, CURLINFO_RETRY_AFTER, &retry_after_s);
    if (retry_after_s > 0)
        call->retry_after_ms =
            1000 * (retry_after_s > RETRY_AFTER_MAX_S ? RETRY_AFTER_MAX_S : retry_after_s);
    call->said.raw = writer_string(&call->answer);
    call->said.json =
        json_loadb(call->said.raw, call->answer.len, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
}

void provider_call_clear(struct provider_call *call)
{
    curl_easy_cleanup(call->transfer.handle);
    curl_slist_free_all(call->headers);
    provider_request_clear(&call->request);
    writer_free(&call->answer);
    json_decref(call->said.json);
    *call = (struct provider_call){ .transfer.done = call->transfer.done };
}
