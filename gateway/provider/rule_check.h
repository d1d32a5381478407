/* rule_check.h - finds the mistakes in a rule that an operator has written. */
#pragma once
#include "gateway/base/fault.h"
#include "gateway/provider/rule.h"

/* An empty rule is none, and passes. */
enum smc_err rule_check(enum rule rule, const char *text, struct fault *fault);
