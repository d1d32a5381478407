#include "gateway/service/deliver/smpp_peers.h"

#include "gateway/base/memory.h"

struct loading {
    const struct config *config;
    struct smpp_peer *peers;
    size_t count;
};

static void load_one(const struct smpp_identity *who, json_t *stored, void *arg)
{
    struct loading *loading = arg;
    struct smpp_peer *peer = &loading->peers[loading->count++];
    struct fields fields;
    struct fault ignored;
    *peer = smpp_peer_new(who->name, who->is_link);
    peer->who = *who;
    fields_open(&fields, stored, false, &ignored);
    smpp_peer_read_options(peer, loading->config, &fields);
}

static void load_another(const struct smpp_identity *who, json_t *stored, void *arg)
{
    struct loading *loading = arg;
    loading->peers = memory_resize(loading->peers, loading->count + 1, sizeof *loading->peers);
    load_one(who, stored, loading);
}

bool smpp_peer_find(struct service *service, const char *name, struct smpp_peer *out)
{
    return store_find_smpp_peer(service->store, name, load_one,
                                &(struct loading){ service->config, out, 0 });
}

bool smpp_peer_find_account(struct service *service, const char *system_id, struct smpp_peer *out)
{
    return store_find_smpp_account(service->store, system_id, load_one,
                                   &(struct loading){ service->config, out, 0 });
}

struct smpp_peer *smpp_peer_list(struct service *service, size_t *count)
{
    struct loading loading = { .config = service->config };
    store_each_smpp_peer(service->store, load_another, &loading);
    *count = loading.count;
    return loading.peers;
}

void smpp_peer_save(struct service *service, const struct smpp_peer *peer)
{
    json_t *json = smpp_peer_options(peer);
    store_save_smpp_peer(service->store, &peer->who, json);
    json_decref(json);
}
