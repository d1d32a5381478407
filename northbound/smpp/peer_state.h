/* peer_state.h - keeps this node's accounts and links as the database has them, and links dialled.
 */
#pragma once
#include "northbound/smpp/hub.h"

void peer_state_reload(struct hub *hub);
/* Takes note of a peer that was read at that version of the directory. NULL when we already know
 * of a later change to its credentials. */
struct peer_state *peer_state_learn(struct hub *hub, const struct smpp_peer *peer, int64_t version);
void peer_state_free_all(struct hub *hub);

void peer_state_dial_links(struct hub *hub, int64_t now_ms);
/* The session is closing; a link will be dialled again. */
void peer_state_forget_session(struct peer_state *remote, const struct session *session);

/* 0 when the messages may go now, and are counted; otherwise how long to wait. */
int64_t peer_state_pace_ms(const struct peer_state *remote, struct pace *pace, size_t messages);
