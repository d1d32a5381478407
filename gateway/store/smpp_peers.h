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

/* Those of every live node: {peer, mode, takes_messages, address, node, bound_at}. */
json_t *store_list_smpp_binds(struct store *store);
