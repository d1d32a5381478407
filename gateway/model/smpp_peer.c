#include "gateway/model/smpp_peer.h"

#include <sodium.h>

#include "gateway/base/ip_range.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/dialplan_address.h"

/* SMPP's passwords are short enough to search, so each guess has to cost. */
enum { HASH_PASSES = 2, HASH_MEMORY_BYTES = 19 << 20 };

const char *const smpp_mode_names[] = { "transceiver", "transmitter", "receiver", "pair" };
static const char *const role_names[] = { "application", "carrier" };
static const char *const alphabet_names[] = { "gsm", "gsm_packed", "latin1" };
static const char *const ia5_names[] = { "auto", "ascii", "gsm" };
static const char *const receipt_id_names[] = { "auto", "same", "decimal", "hex" };

enum option_type { FLAG, NUMBER, CHOICE, WORD, NETWORKS, SENDERS };
enum option_owner { BOTH, ACCOUNT, LINK };

#define OPTION(member, owner, type) #member, offsetof(struct smpp_peer, member), owner, type
#define AMONG(list) .max = COUNT_OF(list), .names = (list)
static const struct option {
    const char *name;
    size_t offset;
    enum option_owner owner;
    enum option_type type;
    int min, max;
    const char *const *names;
} options[] = {
    { OPTION(enabled, BOTH, FLAG), .min = 0 },
    { OPTION(role, ACCOUNT, CHOICE), AMONG(role_names) },
    { OPTION(addresses, ACCOUNT, NETWORKS), .max = SMPP_LIST_MAX },
    { OPTION(senders, ACCOUNT, SENDERS), .max = SMPP_LIST_MAX },
    { OPTION(max_binds, ACCOUNT, NUMBER), .min = 1, .max = 1000 },
    { OPTION(host, LINK, WORD), .max = sizeof((struct smpp_peer *)0)->host - 1 },
    { OPTION(port, LINK, NUMBER), .min = 1, .max = UINT16_MAX },
    { OPTION(tls, LINK, FLAG), .min = 0 },
    { OPTION(mode, LINK, CHOICE), AMONG(smpp_mode_names) },
    { OPTION(system_type, LINK, WORD), .max = sizeof((struct smpp_peer *)0)->system_type - 1 },
    { OPTION(window, BOTH, NUMBER), .min = 1, .max = 1000 },
    { OPTION(rate, BOTH, NUMBER), .min = 0, .max = 1000000 },
    { OPTION(alphabet, BOTH, CHOICE), AMONG(alphabet_names) },
    { OPTION(ia5, BOTH, CHOICE), AMONG(ia5_names) },
    { OPTION(data_sm, BOTH, FLAG), .min = 0 },
    { OPTION(await_receipts, BOTH, FLAG), .min = 0 },
    { OPTION(receipt_ids, BOTH, CHOICE), AMONG(receipt_id_names) },
};

struct smpp_peer smpp_peer_new(const char *name, bool is_link)
{
    struct smpp_peer peer = { .who.is_link = is_link,
                              .enabled = true,
                              .window = is_link ? 10 : 64,
                              .await_receipts = is_link,
                              .role = is_link ? SMPP_CARRIER : SMPP_APPLICATION,
                              .max_binds = 16,
                              .port = 2775 };
    TEXT_COPY(peer.who.name, name);
    return peer;
}

bool smpp_peer_serves(const struct smpp_peer *peer, int tenant_id)
{
    return peer->who.tenant_id == tenant_id || peer->who.tenant_id == TENANT_OPERATOR;
}

bool smpp_peer_allows_address(const struct smpp_peer *peer, const char *address)
{
    struct ip_range one;
    bool valid = ip_range_parse(address, &one);
    for (size_t i = 0; valid && i < peer->addresses.count; i++)
        if (ip_range_holds(peer->addresses.items[i], one.bytes))
            return true;
    return peer->addresses.count == 0;
}

static bool read_item(const struct option *option, const struct config *config, const char *typed,
                      char out[SMPP_LIST_ITEM_SIZE])
{
    struct number sender;
    if (option->type == NETWORKS)
        return ip_range_parse(typed, &(struct ip_range){ 0 }) &&
               text_copy(out, SMPP_LIST_ITEM_SIZE, typed);
    return dialplan_parse_sender(&config->dialplan, typed, NULL, &sender, NULL) == SMC_OK &&
           text_copy(out, SMPP_LIST_ITEM_SIZE, sender.text);
}

static void read_list(const struct option *option, const struct config *config,
                      struct fields *fields, struct smpp_list *list)
{
    const json_t *given = fields_array(fields, option->name, FIELD_OPTIONAL);
    if (json_array_size(given) > (size_t)option->max) {
        fields_refuse(fields, option->name, "at most %d are allowed", option->max);
        return;
    }
    if (given)
        *list = (struct smpp_list){ .count = json_array_size(given) };
    for (size_t i = 0; i < json_array_size(given); i++) {
        const char *typed = json_string_value(json_array_get(given, i));
        if (!typed || !read_item(option, config, typed, list->items[i]))
            fields_refuse(fields, option->name, "item %zu is not %s", i + 1,
                          option->type == NETWORKS
                              ? "an IP address, or a network such as 10.0.0.0/8"
                              : "a number, or a name of up to 11 characters");
    }
}

static void read_option(const struct option *option, const struct config *config,
                        struct fields *fields, void *value)
{
    int64_t number;
    const char *word;
    switch (option->type) {
    case FLAG:
        fields_bool(fields, option->name, value);
        break;
    case NUMBER:
        if (fields_int(fields, option->name, option->min, option->max, &number))
            *(int *)value = (int)number;
        break;
    case CHOICE:
        fields_choice(fields, option->name, option->names, (size_t)option->max, value);
        break;
    case WORD:
        word = fields_text(fields, option->name, FIELD_OPTIONAL);
        if (word && !text_copy(value, (size_t)option->max + 1, word))
            fields_refuse(fields, option->name, "longer than %d characters", option->max);
        break;
    case NETWORKS:
    case SENDERS:
        read_list(option, config, fields, value);
        break;
    }
}

static bool has_option(const struct smpp_peer *peer, const struct option *option)
{
    return option->owner != (peer->who.is_link ? ACCOUNT : LINK);
}

void smpp_peer_read_options(struct smpp_peer *peer, const struct config *config,
                            struct fields *fields)
{
    for (const struct option *option = options; option < options + COUNT_OF(options); option++)
        if (has_option(peer, option))
            read_option(option, config, fields, (char *)peer + option->offset);
}

static json_t *show_option(const struct option *option, const void *value)
{
    switch (option->type) {
    case FLAG:
        return json_boolean(*(const bool *)value);
    case NUMBER:
        return json_integer(*(const int *)value);
    case CHOICE:
        return json_string(option->names[*(const int *)value]);
    case WORD:
        return json_string(value);
    default:
        break;
    }
    const struct smpp_list *list = value;
    json_t *items = json_array();
    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(items, json_string(list->items[i]));
    return items;
}

json_t *smpp_peer_options(const struct smpp_peer *peer)
{
    json_t *json = json_object();
    for (const struct option *option = options; option < options + COUNT_OF(options); option++)
        if (has_option(peer, option))
            json_object_set_new(json, option->name,
                                show_option(option, (const char *)peer + option->offset));
    return json;
}

void smpp_peer_set_password(struct smpp_peer *peer, const char *password)
{
    _Static_assert(SMPP_SECRET_SIZE >= crypto_pwhash_STRBYTES, "the hash must fit");
    if (peer->who.is_link)
        TEXT_COPY(peer->who.secret, password);
    else if (sodium_init() < 0 || crypto_pwhash_str(peer->who.secret, password, strlen(password),
                                                    HASH_PASSES, HASH_MEMORY_BYTES) != 0)
        memory_checked(NULL);
}

bool smpp_peer_has_password(const struct smpp_peer *account, const char *password)
{
    return sodium_init() >= 0 &&
           crypto_pwhash_str_verify(account->who.secret, password, strlen(password)) == 0;
}
