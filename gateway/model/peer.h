/* peer.h - a peer is any named way out. The names of the kinds are stored: add, never change. */
#pragma once
#include <stdbool.h>

enum { NAME_SIZE = 65 }; /* of a tenant, a peer, a process */

enum peer_kind {
    PEER_LINES, /* a group of spans and trunks */
    PEER_SMPP,  /* an account or a link */
    PEER_MODEM,
    PEER_PROVIDER,
    PEER_MAIL, /* the one relay */
    PEER_KIND_COUNT,
};
extern const char *const peer_kind_names[PEER_KIND_COUNT];

struct peer {
    enum peer_kind kind;
    char name[NAME_SIZE];
};

enum { PEER_ERROR_SIZE = 160, PEER_TITLE_SIZE = NAME_SIZE + 32 };
#define PEER_DEFAULT_GROUP "default"
#define PEER_MAIL_NAME "relay"

struct peer peer_named(enum peer_kind kind, const char *name);
bool peer_equal(const struct peer *a, const struct peer *b);
/* For a sentence, such as: the modem "attic". */
const char *peer_title(const struct peer *peer, char out[PEER_TITLE_SIZE]);
