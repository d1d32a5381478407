#include "gateway/model/peer.h"

#include "gateway/base/text.h"

const char *const peer_kind_names[] = { "lines", "smpp", "modem", "provider", "mail" };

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
