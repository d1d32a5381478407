/* tally.h - a transaction's counts against tenants' limits and towards their usage. They are
 * kept in memory and written just before the commit, so that no message costs a statement. */
#pragma once
#include "gateway/store/meters.h"
#include "gateway/store/tenants.h"
#include "gateway/store/usage.h"

struct service;

struct tally { /* zeroed at first; private */
    struct open_meter {
        struct meter meter;
        bool changed, recounted;
    } * meters;
    size_t meter_count;
    struct usage *usage;
    size_t usage_count;
};

/* False for a tenant without limits, for which the next three do nothing. */
bool tally_meters(const struct tenant *tenant);
/* Whether one more message fits. SMC_ERR_THROTTLED and SMC_ERR_FULL say when to try again. */
enum smc_err tally_check_rate(struct service *service, const struct tenant *tenant,
                              struct fault *fault);
enum smc_err tally_check_room(struct service *service, const struct tenant *tenant,
                              struct fault *fault);
/* Only a message that is `paced` uses up the rate. */
void tally_charge(struct service *service, const struct tenant *tenant, bool paced);

/* Parts, reports and receipts are not messages of their own. */
bool tally_counts(const struct message *message);
/* For a message that has just got its final status. */
void tally_note_end(struct tally *tally, const struct message *message);

void tally_write(struct tally *tally, struct store *store);
void tally_clear(struct tally *tally);
