/* dial_rule.h - rules that rewrite the start of a number, written PREFIX>REPLACEMENT.
 * Either side may be empty: "0>+33", ">9", "9>". */
#pragma once
#include "gateway/config/config.h"

bool dial_rule_is_valid(const char *rule);

/* Applies the first rule whose prefix fits, or copies the number. A rule without a prefix adds an
 * outside line or a national prefix, so it leaves an extension alone. */
void dial_rules_apply(const struct config_list *rules, const char *number, bool is_extension,
                      char *out, size_t size);
