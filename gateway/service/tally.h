/* tally.h - a transaction's counts against tenants' limits and towards their usage. They are
 * kept in memory and written just before the commit, so that no message costs a statement. */
#pragma once
#include "gateway/store/meters.h"
#include "gateway/store/tenants.h"
#include "gateway/store/usage.h"

struct tally { /* starts as zeroes and a store; the rest is private */
    struct store *store;
    struct open_meter {
        struct meter meter;
        bool changed, recounted;
    } * meters;
    size_t meter_count;
    struct usage *usage;
    size_t usage_count;
};

/* As meter_check and meter_charge. They cost nothing for a tenant without limits. */
enum smc_err tally_check(struct tally *tally, const struct tenant *tenant, bool paced,
                         struct fault *fault);
void tally_charge(struct tally *tally, const struct tenant *tenant, bool paced);

/* Parts, reports and receipts are not messages of their own. */
bool tally_counts(const struct message *message);
/* For a message that has just got its final status. */
void tally_note_end(struct tally *tally, const struct message *message);

void tally_write(struct tally *tally);
void tally_clear(struct tally *tally);
