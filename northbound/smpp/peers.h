/* peers.h - keeps this node's accounts and links as the database has them, and links dialled. */
#pragma once
#include "northbound/smpp/hub.h"

void peers_reload(struct hub *hub);
/* Takes note of a peer that was read at that peers_version. NULL when we already know
 * of a later change to its credentials. */
struct peer_state *peers_learn(struct hub *hub, const struct smpp_peer *peer, int64_t version);
void peers_free_all(struct hub *hub);

void peers_dial_links(struct hub *hub, int64_t now_ms);
/* The session is closing; a link will be dialled again. */
void peers_forget_session(struct session *session, const char *why);
