/* ledger_entry.h - one change to a tenant's balance. The names of the kinds are stored. */
#pragma once
#include "gateway/base/uuid.h"

enum entry_kind {
    ENTRY_CREDIT, /* by the operator, who may also take some away */
    ENTRY_CHARGE,
    ENTRY_REFUND,
    ENTRY_REPRICE, /* the message has changed its channel or its length */
    ENTRY_JOIN,    /* a part's charge passes to the whole message */
    ENTRY_KIND_COUNT,
};

static const char *const entry_kind_names[ENTRY_KIND_COUNT] = { "credit", "charge", "refund",
                                                                "reprice", "join" };

struct ledger_entry {
    int tenant_id;
    enum entry_kind kind;
    int64_t amount;          /* what the balance gains */
    char subject[UUID_SIZE]; /* the message, or an id of the credit's own */
    const char *reference;   /* a credit's, or NULL; borrowed */
    int64_t id, at_ms;       /* once it is read back */
};
