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

const char *peer_title(const struct peer *peer, char out[PEER_TITLE_SIZE])
{
    static const char *const nouns[PEER_MAIL] = { "group of lines", "SMPP peer", "modem",
                                                  "provider" };
    if (peer->kind == PEER_MAIL)
        text_copy(out, PEER_TITLE_SIZE, "the mail relay");
    else
        text_format(out, PEER_TITLE_SIZE, "the %s \"%s\"", nouns[peer->kind], peer->name);
    return out;
}
