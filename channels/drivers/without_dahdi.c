/* without_dahdi.c - stands in for the dahdi folder under `make DAHDI=no`, so that a [span] is
 * refused with the reason instead of being ignored. */
#include "channels/drivers/driver.h"

static size_t count_spans(const struct port_setup *setup)
{
    size_t count = 0;
    for (size_t i = 0; i < setup->config->span.count; i++)
        count += setup->config->span.items[i].far_end == setup->far_end;
    return count;
}

static enum smc_err refuse_span(const struct port_setup *setup, size_t index, struct port **out,
                                struct fault *fault)
{
    (void)setup, (void)index, (void)out;
    return fault_set(fault, SMC_ERR_UNSUPPORTED, "span",
                     "a [span] needs DAHDI, and these programs were built with DAHDI=no");
}

const struct driver dahdi_driver = { .name = "dahdi", .count = count_spans, .open = refuse_span };
