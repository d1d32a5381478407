/* smpp_peers.h - loading and saving SMPP accounts and links, with their options. */
#pragma once
#include "gateway/service/service.h"
#include "gateway/store/smpp_peers.h"

bool smpp_peer_find(struct service *service, const char *name, struct smpp_peer *out);
bool smpp_peer_find_account(struct service *service, const char *system_id, struct smpp_peer *out);
/* The caller frees the array. */
struct smpp_peer *smpp_peer_list(struct service *service, size_t *count);
void smpp_peer_save(struct service *service, const struct smpp_peer *peer);
