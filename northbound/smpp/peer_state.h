/* peer_state.h - keeps this node's accounts and links as the database has them, and links dialled.
 */
#pragma once
#include "northbound/smpp/hub.h"

void party_reload(struct hub *hub);
/* Takes note of a peer that was read at that version of the directory. NULL when we already know
 * of a later change to its credentials. */
struct party *party_learn(struct hub *hub, const struct smpp_peer *peer, int64_t version);
void party_free_all(struct hub *hub);

void party_dial_links(struct hub *hub, int64_t now_ms);
/* The session is closing; a link will be dialled again. */
void party_forget_session(struct party *party, const struct session *session);

/* 0 when the messages may go now, and are counted; otherwise how long to wait. */
int64_t party_pace_ms(const struct party *party, struct pace *pace, size_t messages);
