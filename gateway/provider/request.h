/* request.h - the HTTP requests that a provider's rules describe. */
#pragma once
#include "gateway/model/peer_receipt.h"
#include "gateway/provider/provider.h"

enum { PROVIDER_PAGE_SIZE = 100 }; /* of texts, when polling */

/* Each function fills a zeroed one, which provider_request_clear frees. */
struct provider_request {
    char method[8];
    struct writer url, body;
    struct writer headers; /* a line each */
    /* For sending. */
    char id[REMOTE_ID_SIZE]; /* ours, for a provider that gives none */
    size_t parts;            /* of the message, that it carries */
};

/* From that part on: all the rest, or just that one if the dialect sends headers. False for a
 * message that is not text. */
bool provider_request_send(struct provider_request *out, const struct provider *provider,
                           const struct config *config, const struct message *message, size_t part,
                           int64_t now_ms);
void provider_request_receipt(struct provider_request *out, const struct provider *provider,
                              const char *id);
/* `next` is what the page before gave by RULE_TEXT_NEXT: a path that begins with '/', or "". */
void provider_request_texts(struct provider_request *out, const struct provider *provider,
                            size_t offset, const char *next);
void provider_request_clear(struct provider_request *request);
