/* outbox.h - a link's place in what its host has to send. It keeps link_host's promise of one
 * `sent` for each message from `next`. */
#pragma once
#include "channels/link/plain.h"

struct outbox {
    const struct link_setup *setup;
    const struct link_message *message; /* under way, or NULL */
    unsigned units_done;                /* of that message */
    unsigned repeats_asked;             /* of the unit under way */
    bool transliterated;
    bool any_sent; /* a unit has been acknowledged or refused on this call */
};

static inline bool fcs_means_full(uint8_t fcs)
{
    return fcs == FCS_STORAGE_FULL || fcs == FCS_MEMORY_EXCEEDED;
}

/* Asks the host for a message unless one is under way. False when there is none. */
bool outbox_fill(struct outbox *outbox);
/* The same for a plain-text protocol: it also cuts a new message into `units`, of a size that
 * depends on the store, and reports and passes over those that cannot be carried. */
bool outbox_fill_plain(struct outbox *outbox, struct plain_units *units, const char *charset,
                       uint8_t ordinary_max, uint8_t subscription_max);
/* The far end took the unit. Reports the message delivered if that was the last of them. */
void outbox_advance(struct outbox *outbox, size_t unit_count);
/* Reports the message under way, if there is one. */
void outbox_settle(struct outbox *outbox, enum link_result result, uint8_t fcs, const char *detail);
/* The same, as a refusal or a full memory according to the TP-FCS. */
void outbox_refuse(struct outbox *outbox, uint8_t fcs, const char *detail);
/* The same, as postponed, unless the call has room for the unit. A call's first unit is never
 * postponed, since no later call would have more room. True when it was. */
bool outbox_postpone(struct outbox *outbox, bool has_room);
/* The same, because the link is ending. LINK_RUNNING: the far end hung up. */
void outbox_interrupt(struct outbox *outbox, enum link_end end);
