#include "channels/link/outbox.h"

bool outbox_fill(struct outbox *outbox)
{
    if (outbox->message)
        return true;
    const struct link_host *host = outbox->setup->host;
    outbox->message = host->next ? host->next(outbox->setup->arg) : NULL;
    if (!outbox->message)
        return false;
    outbox->units_done = outbox->message->units_done;
    outbox->repeats_asked = 0;
    outbox->transliterated = false;
    return true;
}

bool outbox_fill_plain(struct outbox *outbox, struct plain_units *units, const char *charset,
                       uint8_t ordinary_max, uint8_t subscription_max)
{
    while (!outbox->message && outbox_fill(outbox)) {
        struct fault fault;
        uint8_t unit_max = outbox->message->subscription ? subscription_max : ordinary_max;
        enum smc_err err = plain_split(units, outbox->message, charset, unit_max, &fault);
        outbox->transliterated = err == SMC_OK && units->transliterated;
        if (err != SMC_OK)
            outbox_settle(outbox, LINK_UNSUITABLE, 0, fault.detail);
        else if (outbox->units_done >= units->count)
            outbox_settle(outbox, LINK_DELIVERED, 0, NULL);
    }
    return outbox->message != NULL;
}

void outbox_advance(struct outbox *outbox, size_t unit_count)
{
    outbox->any_sent = true;
    outbox->repeats_asked = 0;
    if (++outbox->units_done >= unit_count)
        outbox_settle(outbox, LINK_DELIVERED, 0, NULL);
}

void outbox_settle(struct outbox *outbox, enum link_result result, uint8_t fcs, const char *detail)
{
    if (!outbox->message)
        return;
    struct link_report report = { .result = result,
                                  .units_done = outbox->units_done,
                                  .repeats_asked = outbox->repeats_asked,
                                  .fcs = fcs,
                                  .transliterated = outbox->transliterated,
                                  .detail = detail };
    outbox->message = NULL;
    outbox->setup->host->sent(outbox->setup->arg, &report);
}

void outbox_refuse(struct outbox *outbox, uint8_t fcs, const char *detail)
{
    outbox->any_sent = true;
    outbox_settle(outbox, fcs_means_full(fcs) ? LINK_MEMORY_FULL : LINK_REFUSED, fcs, detail);
}

bool outbox_postpone(struct outbox *outbox, bool has_room)
{
    if (has_room || !outbox->any_sent)
        return false;
    outbox_settle(outbox, LINK_POSTPONED, 0, "the call's time limit left no room");
    return true;
}

void outbox_interrupt(struct outbox *outbox, enum link_end end)
{
    static const char *const details[] = {
        [LINK_RUNNING] = "the far end hung up before acknowledging",
        [LINK_END_RELEASED] = "the far end released before acknowledging",
        [LINK_END_NO_PEER] = "nothing that speaks this protocol answered",
        [LINK_END_TIMEOUT] = "no acknowledgement came in time",
        [LINK_END_ERRORS] = "too many frames were damaged on the line",
        [LINK_END_TIME_LIMIT] = "the call reached its time limit",
    };
    outbox_settle(outbox, LINK_INTERRUPTED, 0, details[end]);
}
