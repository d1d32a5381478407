/* smpp_peers.h - SMPP accounts and links, and their live binds. */
#pragma once
#include "gateway/model/smpp_peer.h"
#include "gateway/store/store.h"

/* Borrows its arguments, and runs no statement. */
typedef void smpp_peer_fn(const struct smpp_identity *who, json_t *options, void *arg);

/* By name. */
void store_each_smpp_peer(struct store *store, smpp_peer_fn *each, void *arg);
/* These two give false when there is none. */
bool store_find_smpp_peer(struct store *store, const char *name, smpp_peer_fn *found, void *arg);
bool store_find_smpp_account(struct store *store, const char *system_id, smpp_peer_fn *found,
                             void *arg);
void store_save_smpp_peer(struct store *store, const struct smpp_identity *who,
                          const json_t *options);
void store_delete_smpp_peer(struct store *store, const char *name);

/* Makes these the node's binds: an array of {peer, mode, takes_messages, address, bound_at}. */
void store_publish_smpp_binds(struct store *store, const char *node, const json_t *binds,
                              int64_t for_ms);
/* Those of every living node, each with its `node` too. */
json_t *store_list_smpp_binds(struct store *store);
/* Whether some node has a bind over which the peer can be given messages. */
bool store_smpp_peer_is_up(struct store *store, const char *name);
