#include "gateway/cli/remote/api.h"

#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/cli/remote/show.h"
#include "gateway/config/state_files.h"

enum { ANSWER_MAX = 256 << 20, CONNECT_S = 10, CALL_MS = 600000, PROGRESS_MS = 1000 };

static enum smc_err read_from_dir(const char *dir, const char *name, struct writer *out,
                                  struct fault *fault)
{
    if (!dir)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL,
                         "which centre? Give --dir, or --url with a key in SMCGW_TOKEN");
    char *path = memory_format("%s/%s", dir, name);
    enum smc_err err = file_read(path, 1 << 16, out, fault);
    if (err == SMC_ERR_NOT_FOUND)
        fault_describe(fault, err, NULL, "%s is missing: has `smcgw up --dir %s` run?", path, dir);
    free(path);
    return err;
}

static enum smc_err read_token(struct api *api, const char *dir, bool prefer_key,
                               struct fault *fault)
{
    struct writer text = { 0 };
    enum smc_err err = read_from_dir(dir, STATE_CREDENTIALS_FILE, &text, fault);
    json_t *credentials = err ? NULL : json_loads(writer_string(&text), 0, NULL);
    api->token_is_admin = !prefer_key || !json_object_get(credentials, "api_key");
    const char *name = api->token_is_admin ? "admin_token" : "api_key";
    api->token = memory_text(json_string_value(json_object_get(credentials, name)));
    if (!err && !api->token)
        err = fault_set(fault, SMC_ERR_INVALID, NULL, "%s/" STATE_CREDENTIALS_FILE " has no %s",
                        dir, name);
    json_decref(credentials);
    writer_free(&text);
    return err;
}

enum smc_err api_open(struct api *api, bool prefer_key, struct fault *fault)
{
    const char *url = api->url_option ? api->url_option : api->dir ? NULL : getenv("SMCGW_URL");
    /* A folder that was merely guessed must not give its token to another centre. */
    const char *dir = api->dir || url ? api->dir : command_default_dir();
    struct writer address = { 0 };
    enum smc_err err = SMC_OK;
    if (url)
        writer_text(&address, url);
    else
        err = read_from_dir(dir, STATE_API_URL_FILE, &address, fault);
    while (address.len > 0 && strchr("/\n", address.bytes[address.len - 1]))
        address.len--;
    api->url = writer_string(&address);
    api->curl = memory_checked(curl_easy_init());
    const char *given = getenv("SMCGW_TOKEN");
    api->token = memory_text(given && *given ? given : NULL);
    if (!err && !api->token)
        err = read_token(api, dir, prefer_key, fault);
    if (!err && strpbrk(api->token, "\r\n"))
        err = fault_set(fault, SMC_ERR_INVALID, NULL, "the key has a line break in it");
    return err;
}

void api_close(struct api *api)
{
    curl_easy_cleanup(api->curl);
    free(api->url);
    free(api->token);
}

int api_failed(const struct fault *fault)
{
    int status = command_failed(fault);
    return fault->code == SMC_ERR_UNAVAILABLE ? EXIT_NO_ANSWER : status;
}

void api_escape(struct writer *path, const char *text)
{
    writer_percent(path, text, strlen(text));
}

static size_t gather(char *bytes, size_t size, size_t count, void *arg)
{
    struct writer *body = arg;
    if (body->len > ANSWER_MAX)
        return 0;
    writer_bytes(body, bytes, size * count);
    return size * count;
}

struct progress {
    int64_t started_ms, shown_ms;
};

static int show_progress(void *arg, curl_off_t to_receive, curl_off_t received, curl_off_t to_send,
                         curl_off_t sent)
{
    (void)to_receive, (void)received;
    struct progress *progress = arg;
    int64_t now_ms = clock_steady_ms();
    if (now_ms - progress->shown_ms < PROGRESS_MS)
        return 0;
    progress->shown_ms = now_ms;
    fprintf(stderr, "%lld s: %lld of %lld KB sent%s%s",
            (long long)(now_ms - progress->started_ms) / 1000, (long long)sent / 1000,
            (long long)to_send / 1000, sent == to_send ? "; the centre is storing the rows" : "",
            isatty(STDERR_FILENO) ? "\033[K\r" : "\n");
    return 0;
}

static struct curl_slist *add_header(struct curl_slist *list, const char *name, const char *value)
{
    char *line = memory_format("%s%s", name, value);
    list = memory_checked(curl_slist_append(list, line));
    free(line);
    return list;
}

static CURLcode perform(struct api *api, const struct api_request *request, struct writer *answer,
                        char error[CURL_ERROR_SIZE])
{
    CURL *curl = api->curl;
    char *url = memory_format("%s%s", api->url, request->path);
    char *json = request->json ? json_dumps(request->json, JSON_COMPACT) : NULL;
    struct progress progress = { clock_steady_ms(), clock_steady_ms() };
    struct curl_slist *headers = add_header(NULL, "Authorization: Bearer ", api->token);
    headers = add_header(headers, "Content-Type: ", request->csv ? "text/csv" : "application/json");
    if (request->idempotency_key)
        headers = add_header(headers, "Idempotency-Key: ", request->idempotency_key);
    if (request->condition)
        headers = add_header(headers, request->condition, "");

    curl_easy_reset(curl);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PATH_AS_IS, 1L); /* else an argument of .. names another route */
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_S);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS,
                     (long)(request->timeout_ms ? MIN(request->timeout_ms, CALL_MS) : CALL_MS));
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, error);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, gather);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, answer);
    if (api->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, api->ca_file);
    if (json)
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, json);
    if (request->csv) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE, (long)request->csv->len);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS,
                         request->csv->len ? (const char *)request->csv->bytes : "");
        curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, show_progress);
        curl_easy_setopt(curl, CURLOPT_XFERINFODATA, &progress);
        curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    }
    CURLcode result = curl_easy_perform(curl);
    if (progress.shown_ms > progress.started_ms + 1 && isatty(STDERR_FILENO))
        fputs("\033[K", stderr);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, NULL);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 1L);
    curl_slist_free_all(headers);
    free(json);
    free(url);
    return result;
}

static enum smc_err refusal(long status, const json_t *problem, struct fault *fault)
{
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    const char *field = json_string_value(json_object_get(problem, "field"));
    enum smc_err code = status >= 500 ? SMC_ERR_UNAVAILABLE : SMC_ERR_INVALID;
    const json_t *errors = json_object_get(problem, "errors");
    for (size_t i = 0; i < json_array_size(errors); i++) {
        show_value_on(stderr, json_object_get(json_array_get(errors, i), "detail"));
        fputc('\n', stderr);
    }
    if (json_array_size(errors))
        return fault_set(fault, code, NULL, "%zu bad row(s), so nothing was changed (HTTP %ld)",
                         json_array_size(errors), status);
    if (status == 404)
        code = SMC_ERR_NOT_FOUND;
    return fault_set(fault, code, NULL, "%s%s%s (HTTP %ld)", field ? field : "", field ? ": " : "",
                     detail ? detail : "refused", status);
}

/* Trying again would not help. */
static bool is_our_mistake(CURLcode result)
{
    return result == CURLE_URL_MALFORMAT || result == CURLE_UNSUPPORTED_PROTOCOL ||
           result == CURLE_SSL_CACERT_BADFILE || result == CURLE_PEER_FAILED_VERIFICATION;
}

enum smc_err api_call(struct api *api, const struct api_request *request, json_t **answer,
                      struct fault *fault)
{
    char error[CURL_ERROR_SIZE] = "";
    struct writer body = { 0 };
    long status = 0;
    CURLcode result = perform(api, request, &body, error);
    curl_easy_getinfo(api->curl, CURLINFO_RESPONSE_CODE, &status);
    const char *text = writer_string(&body);
    *answer = json_loadb(text, body.len, JSON_ALLOW_NUL, NULL);
    if (!*answer && body.len > 0)
        *answer = json_stringn(text, body.len);
    writer_free(&body);
    if (result == CURLE_OK && status / 100 == 2)
        return SMC_OK;

    enum smc_err err;
    const char *cause = *error ? error : curl_easy_strerror(result);
    if (result == CURLE_OK)
        err = refusal(status, *answer, fault);
    else if (is_our_mistake(result))
        err = fault_set(fault, SMC_ERR_INVALID, NULL, "cannot use %s: %s; see --url and --ca-file",
                        api->url, cause);
    else
        err = fault_set(fault, SMC_ERR_UNAVAILABLE, NULL, "no answer from %s: %s", api->url, cause);
    json_decref(*answer);
    *answer = NULL;
    return err;
}

const char *api_etag(struct api *api)
{
    struct curl_header *header;
    return curl_easy_header(api->curl, "ETag", 0, CURLH_HEADER, -1, &header) ? NULL : header->value;
}
