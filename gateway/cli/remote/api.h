/* api.h - the REST client behind the everyday commands. Going through the API, they obey the
 * same rules as any client, are audited, and work from another machine. */
#pragma once
#include <jansson.h>

#include "gateway/base/fault.h"
#include "gateway/base/writer.h"

/* clang-format off */
#define API_OPTIONS(api) \
    { "dir", .text = &(api)->dir }, \
    { "url", .text = &(api)->url_option }, \
    { "ca-file", .text = &(api)->ca_file }, \
    { "json", .flag = &(api)->json }
#define API_OPTIONS_HELP \
    "  --dir DIR       the running centre's folder, for its address and credentials\n" \
    "                  (default: $SMCGW_DIR, ./.demo or /var/lib/smcgw)\n" \
    "  --url URL       another centre (or $SMCGW_URL); put the key in $SMCGW_TOKEN\n" \
    "  --ca-file FILE  certificates to trust for HTTPS\n" \
    "  --json          print the API's answer\n"
/* clang-format on */

struct api { /* zeroed at first */
    const char *dir, *url_option, *ca_file;
    bool json;

    char *url;
    char *token;
    bool token_is_admin; /* as far as we know: it came from the folder */
    void *curl;
};

/* With prefer_key, the folder's API key is used if it has one, and not the admin token. */
enum smc_err api_open(struct api *api, bool prefer_key, struct fault *fault);
void api_close(struct api *api);

struct api_request {
    const char *method, *path;
    const json_t *json;       /* the body, or... */
    const struct writer *csv; /* ...this, which shows progress while it takes long */
    const char *idempotency_key;
    const char *condition; /* a whole If-Match or If-None-Match line, or NULL */
    int64_t timeout_ms;    /* 0: the usual one */
};

/* *answer is NULL when there is no body, and a string when the body is not JSON. A problem
 * document becomes the fault. */
enum smc_err api_call(struct api *api, const struct api_request *request, json_t **answer,
                      struct fault *fault);
/* Of the last answer; NULL when it had none. It lasts until the next call. */
const char *api_etag(struct api *api);
/* Prints the fault, and returns the exit code for it. */
int api_failed(const struct fault *fault);
/* Appends text as one segment of a path or one value of a query. */
void api_escape(struct writer *path, const char *text);
