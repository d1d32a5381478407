#include "gateway/admin/smpp_peers.h"

#include <ctype.h>
#include <sodium.h>
#include <stdlib.h>

#include "gateway/admin/tenants.h"
#include "gateway/base/text.h"

enum { MADE_UP_PASSWORD_LEN = 8 }; /* all that SMPP 3.4, 4.1.1 allows */
static const char LOCK[] = "smpp peers";

static json_t *show(const struct service *service, const struct smpp_peer *peer,
                    const json_t *binds)
{
    const struct tenant *tenant = directory_tenant(&service->directory, peer->who.tenant_id);
    int bound = 0;
    for (size_t i = 0; i < json_array_size(binds); i++)
        bound += text_equal(json_string_value(json_object_get(json_array_get(binds, i), "peer")),
                            peer->who.name);
    json_t *json =
        json_pack("{ss ss ss si}", "name", peer->who.name, "tenant", tenant ? tenant->name : "",
                  "system_id", peer->who.system_id, "binds", bound);
    json_object_update_new(json, smpp_peer_options(peer));
    return json;
}

static json_t *show_one(struct service *service, const struct smpp_peer *peer)
{
    json_t *binds = store_list_smpp_binds(service->store), *json = show(service, peer, binds);
    json_decref(binds);
    return json;
}

json_t *smpp_peers_list(struct service *service, bool links)
{
    size_t count;
    struct smpp_peer *peers = smpp_peer_list(service, &count);
    json_t *binds = store_list_smpp_binds(service->store), *list = json_array();
    for (size_t i = 0; i < count; i++)
        if (peers[i].who.is_link == links)
            json_array_append_new(list, show(service, &peers[i], binds));
    json_decref(binds);
    free(peers);
    return json_pack("{so}", links ? "links" : "accounts", list);
}

json_t *smpp_peers_binds(struct service *service)
{
    return json_pack("{so}", "binds", store_list_smpp_binds(service->store));
}

static enum smc_err find(struct service *service, const char *name, bool is_link,
                         struct smpp_peer *out, struct fault *fault)
{
    if (smpp_peer_find(service, name, out) && out->who.is_link == is_link)
        return SMC_OK;
    return fault_set(fault, SMC_ERR_NOT_FOUND, "name", "there is no such %s",
                     is_link ? "link" : "account");
}

enum smc_err smpp_peers_show(struct service *service, const char *name, bool is_link, json_t **out,
                             struct fault *fault)
{
    struct smpp_peer peer;
    enum smc_err err = find(service, name, is_link, &peer, fault);
    if (!err)
        *out = show_one(service, &peer);
    return err;
}

/* `signs` are allowed beside letters and digits; NULL allows all of printable ASCII. */
static bool is_word(const char *text, size_t max_len, const char *signs)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if (*c > '~' || (signs ? !isalnum(*c) && !strchr(signs, *c) : *c < ' '))
            return false;
    return *text && strlen(text) <= max_len;
}

static void read_identity(const struct service *service, struct fields *fields,
                          struct smpp_identity *who)
{
    const struct tenant *tenant = tenants_field(service, fields, FIELD_OPTIONAL);
    const char *system_id = fields_text(fields, "system_id", FIELD_OPTIONAL);
    if (tenant)
        who->tenant_id = tenant->id;
    if (!system_id)
        system_id = *who->system_id ? NULL : who->name;
    if (system_id && !is_word(system_id, SMPP_SYSTEM_ID_SIZE - 1, NULL))
        fields_refuse(fields, "system_id", "must be 1 to %d ASCII characters",
                      SMPP_SYSTEM_ID_SIZE - 1);
    else if (system_id)
        TEXT_COPY(who->system_id, system_id);
}

/* Returns the password, if one is given. */
static const char *read_peer(const struct service *service, struct fields *fields,
                             struct smpp_peer *peer)
{
    const char *password = fields_text(fields, "password", FIELD_OPTIONAL);
    if (password && !is_word(password, SMPP_PASSWORD_MAX, NULL) &&
        (*password || !peer->who.is_link))
        fields_refuse(fields, "password", "must be 1 to %d ASCII characters", SMPP_PASSWORD_MAX);
    read_identity(service, fields, &peer->who);
    smpp_peer_read_options(peer, service->config, fields);
    if (peer->who.is_link && !is_word(peer->host, sizeof peer->host, ".-:_"))
        fields_refuse(fields, "host", "must be a host name or an IP address, without the port");
    return password;
}

/* What the fields will change. Whose it is and how it logs in outlast a replacement. */
static enum smc_err starting_point(struct service *service, struct smpp_change *change,
                                   struct smpp_peer *peer, struct fault *fault)
{
    if (change->merges)
        return find(service, change->name, change->is_link, peer, fault);
    if (!is_word(change->name, NAME_SIZE - 1, ".-_"))
        return fault_set(fault, SMC_ERR_INVALID, "name",
                         "must be 1 to %d letters, digits, dots, hyphens or underscores",
                         NAME_SIZE - 1);
    struct smpp_peer old;
    *peer = smpp_peer_new(change->name, change->is_link);
    peer->who.tenant_id = TENANT_OPERATOR;
    change->created = !smpp_peer_find(service, change->name, &old);
    if (change->created)
        return SMC_OK;
    peer->who = old.who;
    if (old.who.is_link != change->is_link)
        return fault_set(fault, SMC_ERR_CONFLICT, "name", "%s has this name",
                         old.who.is_link ? "a link" : "an account");
    return SMC_OK;
}

static enum smc_err check_login_is_free(struct service *service, const struct smpp_identity *who,
                                        struct fault *fault)
{
    struct smpp_peer other;
    if (!who->is_link && smpp_peer_find_account(service, who->system_id, &other) &&
        !text_equal(other.who.name, who->name))
        return fault_set(fault, SMC_ERR_CONFLICT, "system_id", "the account %s has this system_id",
                         other.who.name);
    return SMC_OK;
}

enum smc_err smpp_peers_change(struct service *service, struct smpp_change *change, json_t **out,
                               struct fault *fault)
{
    struct smpp_peer peer;
    char made_up[MADE_UP_PASSWORD_LEN + 1] = "";
    store_lock(service->store, LOCK);
    enum smc_err err = starting_point(service, change, &peer, fault);
    if (err)
        return err;
    const char *password = read_peer(service, change->fields, &peer);
    err = fields_close(change->fields);
    if (!err)
        err = check_login_is_free(service, &peer.who, fault);
    if (err)
        return err;

    if (!password && change->created && !change->is_link) {
        uint8_t random[MADE_UP_PASSWORD_LEN * 6 / 8];
        randombytes_buf(random, sizeof random);
        sodium_bin2base64(made_up, sizeof made_up, random, sizeof random,
                          sodium_base64_VARIANT_URLSAFE);
        password = made_up;
    }
    if (password)
        smpp_peer_set_password(&peer, password);
    smpp_peer_save(service, &peer);
    *out = show_one(service, &peer);
    if (*made_up)
        json_object_set_new(*out, "password", json_string(made_up));
    return SMC_OK;
}

static bool route_names(const struct route *route, const char *name)
{
    return (route->kind != ROUTE_LINES && text_equal(route->target, name)) ||
           (route->second_kind == ROUTE_SMPP && text_equal(route->second_target, name));
}

enum smc_err smpp_peers_delete(struct service *service, const char *name, bool is_link,
                               struct fault *fault)
{
    const struct directory *directory = &service->directory;
    struct smpp_peer peer;
    store_lock(service->store, LOCK);
    enum smc_err err = find(service, name, is_link, &peer, fault);
    for (size_t i = 0; !err && i < directory->route_count; i++)
        if (route_names(&directory->routes[i], name))
            err = fault_set(fault, SMC_ERR_CONFLICT, "name", "the route for \"%s\" still uses it",
                            directory->routes[i].prefix);
    if (!err)
        store_delete_smpp_peer(service->store, name);
    return err;
}
