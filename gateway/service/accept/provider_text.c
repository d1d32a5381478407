#include "gateway/service/accept/provider_text.h"

#include "gateway/base/text.h"
#include "gateway/service/accept/mobile_text.h"

enum smc_err provider_text_accept(struct service *service, const struct provider *provider,
                                  const struct utterance *said, struct fault *fault)
{
    struct provider_text given;
    enum smc_err err = provider_read_text(provider, service->config, said, &given, fault);
    if (err)
        return err;
    struct mobile_text text = { .peer = peer_named(PEER_PROVIDER, provider->name),
                                .identity = *given.id ? given.id : NULL,
                                .body = given.body,
                                .inbound_to = provider->inbound_to,
                                .reply_within_ms = provider->reply_within_s * 1000 };
    TEXT_COPY(text.sender, given.sender);
    /* The number that everybody sends from says nothing of whom the text is for. */
    if (!text_equal(given.called, provider->from))
        TEXT_COPY(text.called, given.called);
    err = mobile_text_accept(service, &text, fault);
    body_free(&text.body);
    return err;
}
