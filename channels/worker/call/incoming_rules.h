/* incoming_rules.h - a port's caller_rules and called_rules, which rewrite the numbers of a call
 * before anything reads them. */
#pragma once
#include "channels/drivers/driver.h"
#include "gateway/numbering/number.h"

struct incoming_numbers {
    char calling[2 * NUMBER_SIZE], called[2 * NUMBER_SIZE];
};

struct incoming_numbers incoming_rules_apply(const struct config *config, const struct port *port,
                                             const struct call_numbers *numbers);
