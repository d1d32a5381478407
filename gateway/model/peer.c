#include "gateway/model/peer.h"

#include "gateway/base/text.h"

const char *const peer_kind_names[] = { "lines", "smpp", "modem", "provider", "mail" };
static const enum channel channels[PEER_KIND_COUNT] = { CHANNEL_TEXT, CHANNEL_SMPP, CHANNEL_MODEM,
                                                        CHANNEL_PROVIDER, CHANNEL_MAIL };

struct peer peer_named(enum peer_kind kind, const char *name)
{
    struct peer peer = { .kind = kind };
    TEXT_COPY(peer.name, name);
    return peer;
}

bool peer_equal(const struct peer *a, const struct peer *b)
{
    return a->kind == b->kind && text_equal(a->name, b->name);
}

enum channel peer_channel(enum peer_kind kind)
{
    return channels[kind];
}

struct peer peer_of_message(const struct message *message)
{
    enum peer_kind kind = PEER_SMPP;
    while (kind < PEER_MAIL && channels[kind] != message->channel)
        kind++;
    return peer_named(kind, kind == PEER_MAIL ? PEER_MAIL_NAME : message->target);
}
