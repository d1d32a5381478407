/* smpp_peer.h - an SMPP account or link, and its options as users write them. */
#pragma once
#include "gateway/http/fields.h"
#include "gateway/model/tenant.h"

enum { SMPP_LIST_MAX = 32, SMPP_LIST_ITEM_SIZE = 52, SMPP_PASSWORD_MAX = 64 };

enum { SMPP_SYSTEM_ID_SIZE = 16, SMPP_SECRET_SIZE = 128 };

/* What says who a peer is. Its options travel beside it as a JSON object. */
struct smpp_identity {
    char name[NAME_SIZE];
    bool is_link; /* we bind to it; otherwise it is an account */
    int tenant_id;
    char system_id[SMPP_SYSTEM_ID_SIZE];
    char secret[SMPP_SECRET_SIZE]; /* an account's password hash, or a link's password */
};

enum smpp_role { SMPP_APPLICATION, SMPP_CARRIER };
enum smpp_alphabet { SMPP_GSM, SMPP_GSM_PACKED, SMPP_LATIN1 }; /* of data_coding 0 */
enum smpp_ia5 { SMPP_IA5_AUTO, SMPP_IA5_ASCII, SMPP_IA5_GSM }; /* of data_coding 1 */
/* How a receipt writes the id that the response gave. */
enum smpp_receipt_ids { SMPP_IDS_AUTO, SMPP_IDS_SAME, SMPP_IDS_DECIMAL, SMPP_IDS_HEX };
/* As the side that binds sees it. A pair is a transmitter and a receiver. */
enum smpp_mode { SMPP_TRANSCEIVER, SMPP_TRANSMITTER, SMPP_RECEIVER, SMPP_PAIR, SMPP_MODE_COUNT };
extern const char *const smpp_mode_names[SMPP_MODE_COUNT];

struct smpp_list {
    size_t count;
    char items[SMPP_LIST_MAX][SMPP_LIST_ITEM_SIZE];
};

/* The enums are held as int, which is what the table of options writes. */
struct smpp_peer {
    struct smpp_identity who;
    bool enabled;
    int window;
    int rate; /* messages a second each way; 0: no limit */
    int alphabet, ia5;
    bool await_receipts;
    int receipt_ids;
    bool data_sm;

    /* An account's. */
    int role;
    int max_binds;
    struct smpp_list addresses; /* none: any */
    struct smpp_list senders;   /* besides its tenant's numbers */

    /* A link's. */
    char host[256];
    int port;
    bool tls;
    int mode;
    char system_type[13];
};

/* With the default options. */
struct smpp_peer smpp_peer_new(const char *name, bool is_link);
/* Changes the options that the fields name. Mistakes show in fields_close. */
void smpp_peer_read_options(struct smpp_peer *peer, const struct config *config,
                            struct fields *fields);
json_t *smpp_peer_options(const struct smpp_peer *peer);

/* Pure. The address is an IPv4 or IPv6 literal. */
bool smpp_peer_allows_address(const struct smpp_peer *peer, const char *address);
/* Whether it may have that tenant's receipts, and copies of its inbox. */
bool smpp_peer_serves(const struct smpp_peer *peer, int tenant_id);
/* Slow on purpose, for an account. */
void smpp_peer_set_password(struct smpp_peer *peer, const char *password);
bool smpp_peer_has_password(const struct smpp_peer *account, const char *password);
