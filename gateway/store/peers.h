/* peers.h - the peers' health. */
#pragma once
#include <jansson.h>

#include "gateway/model/peer_status.h"
#include "gateway/store/store.h"

/* Of each peer that a live process reports or that has ever failed. Free the items. */
struct peer_statuses store_list_peer_statuses(struct store *store);
/* What a live process has to show about it, such as a modem's signal, or NULL. */
json_t *store_peer_details(struct store *store, const struct peer *peer);

/* Returns how many failures in a row that makes. */
int store_note_peer_failure(struct store *store, const struct peer *peer, const char *error,
                            int64_t probe_ms);
void store_clear_peer_failures(struct store *store, const struct peer *peer);
/* Moves its probe on to that time. False when the probe is not due, or another has taken it. */
bool store_claim_probe(struct store *store, const struct peer *peer, int64_t next_ms);
void store_forget_peer(struct store *store, const struct peer *peer);
