#include "gateway/admin/smpp_peers.h"

#include <ctype.h>
#include <sodium.h>
#include <stdlib.h>

#include "gateway/admin/routes.h"
#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/smpp_peers.h"

enum { MADE_UP_PASSWORD_LEN = 8 }; /* all that SMPP 3.4, 4.1.1 allows */
static const char LOCK[] = "smpp peers";

static bool is_for_links(const struct operation *op)
{
    return text_starts_with(op->pattern, SMPP_LINKS_PATH);
}

static json_t *peer_json(const struct operation *op, const struct smpp_peer *peer,
                         const json_t *binds)
{
    int bound = 0;
    for (size_t i = 0; i < json_array_size(binds); i++)
        bound += text_equal(json_member_text(json_array_get(binds, i), "peer"), peer->who.name);
    json_t *json = json_pack("{ss ss? ss si}", "name", peer->who.name, "tenant",
                             operation_tenant_name(op, peer->who.tenant_id), "system_id",
                             peer->who.system_id, "binds", bound);
    json_object_update_new(json, smpp_peer_options(peer));
    return json;
}

static enum smc_err answer_peer(struct operation *op, const struct smpp_peer *peer)
{
    json_t *binds = store_list_smpp_binds(op->store), *json = peer_json(op, peer, binds);
    json_decref(binds);
    return operation_answer(op, json);
}

enum smc_err smpp_peers_list(struct operation *op)
{
    size_t count;
    struct smpp_peer *peers = smpp_peer_list(op->service, &count);
    json_t *binds = store_list_smpp_binds(op->store), *list = json_array();
    for (size_t i = 0; i < count; i++)
        if (peers[i].who.is_link == is_for_links(op))
            json_array_append_new(list, peer_json(op, &peers[i], binds));
    json_decref(binds);
    free(peers);
    return operation_answer_list(op, is_for_links(op) ? "links" : "accounts", list);
}

enum smc_err smpp_peers_list_binds(struct operation *op)
{
    return operation_answer_list(op, "binds", store_list_smpp_binds(op->store));
}

static enum smc_err find(struct operation *op, struct smpp_peer *out)
{
    if (smpp_peer_find(op->service, op->key, out) && out->who.is_link == is_for_links(op))
        return SMC_OK;
    return operation_no_such(op, "name", is_for_links(op) ? "link" : "account");
}

enum smc_err smpp_peers_show(struct operation *op)
{
    struct smpp_peer peer;
    enum smc_err err = find(op, &peer);
    return err ? err : answer_peer(op, &peer);
}

/* `signs` are allowed beside letters and digits; NULL allows all of printable ASCII. */
static bool is_word(const char *text, size_t max_len, const char *signs)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if (*c > '~' || (signs ? !isalnum(*c) && !strchr(signs, *c) : *c < ' '))
            return false;
    return *text && strlen(text) <= max_len;
}

static void read_identity(struct operation *op, struct smpp_identity *who)
{
    who->tenant_id = operation_read_tenant(op, FIELD_OPTIONAL, who->tenant_id);
    const char *system_id = fields_text(&op->fields, "system_id", FIELD_OPTIONAL);
    if (!system_id)
        system_id = *who->system_id ? NULL : who->name;
    if (system_id && !is_word(system_id, SMPP_SYSTEM_ID_SIZE - 1, NULL))
        fields_refuse(&op->fields, "system_id", "must be 1 to %d ASCII characters",
                      SMPP_SYSTEM_ID_SIZE - 1);
    else if (system_id)
        TEXT_COPY(who->system_id, system_id);
}

/* Returns the password, if one is given. */
static const char *read_peer(struct operation *op, struct smpp_peer *peer)
{
    struct fields *fields = &op->fields;
    const char *password = fields_text(fields, "password", FIELD_OPTIONAL);
    if (password && !is_word(password, SMPP_PASSWORD_MAX, NULL) &&
        (*password || !peer->who.is_link))
        fields_refuse(fields, "password", "must be 1 to %d ASCII characters", SMPP_PASSWORD_MAX);
    read_identity(op, &peer->who);
    smpp_peer_read_options(peer, op->service->config, fields);
    if (peer->who.is_link && !is_word(peer->host, sizeof peer->host, ".-:_"))
        fields_refuse(fields, "host", "must be a host name or an IP address, without the port");
    return password;
}

static enum smc_err save(struct operation *op, struct smpp_peer *peer)
{
    struct smpp_peer other;
    char made_up[MADE_UP_PASSWORD_LEN + 1] = "";
    const char *password = read_peer(op, peer);
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    if (!peer->who.is_link && smpp_peer_find_account(op->service, peer->who.system_id, &other) &&
        !text_equal(other.who.name, peer->who.name))
        return fault_set(op->fault, SMC_ERR_CONFLICT, "system_id",
                         "the account %s has this system_id", other.who.name);

    if (!password && op->created && !peer->who.is_link) {
        uint8_t random[MADE_UP_PASSWORD_LEN * 6 / 8];
        randombytes_buf(random, sizeof random);
        password = sodium_bin2base64(made_up, sizeof made_up, random, sizeof random,
                                     sodium_base64_VARIANT_URLSAFE);
    }
    if (password)
        smpp_peer_set_password(peer, password);
    smpp_peer_save(op->service, peer);
    answer_peer(op, peer);
    if (*made_up)
        json_object_set_new(op->result, "password", json_string(made_up));
    return SMC_OK;
}

enum smc_err smpp_peers_replace(struct operation *op)
{
    if (!is_word(op->key, NAME_SIZE - 1, ".-_"))
        return fault_set(op->fault, SMC_ERR_INVALID, "name",
                         "must be 1 to %d letters, digits, dots, hyphens or underscores",
                         NAME_SIZE - 1);
    struct smpp_peer old, peer = smpp_peer_new(op->key, is_for_links(op));
    peer.who.tenant_id = TENANT_OPERATOR;
    store_lock(op->store, LOCK);
    op->created = !smpp_peer_find(op->service, op->key, &old);
    if (!op->created)
        peer.who = old.who;
    if (peer.who.is_link != is_for_links(op))
        return fault_set(op->fault, SMC_ERR_CONFLICT, "name", "%s has this name",
                         peer.who.is_link ? "a link" : "an account");
    return save(op, &peer);
}

enum smc_err smpp_peers_amend(struct operation *op)
{
    struct smpp_peer peer;
    store_lock(op->store, LOCK);
    enum smc_err err = find(op, &peer);
    return err ? err : save(op, &peer);
}

enum smc_err smpp_peers_delete(struct operation *op)
{
    struct smpp_peer peer;
    store_lock(op->store, LOCK);
    enum smc_err err = find(op, &peer);
    if (!err)
        err = routes_forget_peer(op, PEER_SMPP, op->key);
    if (!err)
        store_delete_smpp_peer(op->store, op->key);
    return err;
}
