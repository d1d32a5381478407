/* smpp_submit.h - the rules for what an SMPP peer submits, and for changing it afterwards. */
#pragma once
#include "gateway/service/accept/accept.h"
#include "gateway/service/deliver/smpp_peers.h"

struct smpp_terms {
    bool is_link;
    bool is_carrier;
    bool trusts_sender; /* otherwise it must be one of the tenant's numbers */
    bool replaces;      /* replace_if_present_flag */
};

/* Pure. */
struct smpp_terms smpp_terms_for(const struct smpp_peer *peer, const char *sender);
/* As accept_submission. An application that names no sender gets its tenant's default. */
enum smc_err smpp_submit(struct service *service, const struct smpp_terms *terms,
                         struct submission *submission, struct fault *fault);

/* Some of a peer's own messages. An empty text stands for any. */
struct smpp_selection {
    int tenant_id;
    const char *peer, *id, *sender, *recipient, *service_type;
};

/* By id. That of a part gives the whole message, once that is joined. */
enum smc_err smpp_find(struct service *service, const struct smpp_selection *which,
                       struct message *out, struct fault *fault);
/* By id, or else by sender and recipient. It succeeds if any one could be cancelled. */
enum smc_err smpp_cancel(struct service *service, const struct smpp_selection *which,
                         struct fault *fault);

/* Changes a message's body, times and report wish. */
typedef enum smc_err smpp_rewrite_fn(struct service *service, struct message *message, void *arg,
                                     struct fault *fault);
/* By id. After a fault the transaction must be rolled back. */
enum smc_err smpp_replace(struct service *service, const struct smpp_selection *which,
                          smpp_rewrite_fn *rewrite, void *arg, struct fault *fault);
