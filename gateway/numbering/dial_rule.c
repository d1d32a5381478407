#include "gateway/numbering/dial_rule.h"

#include <string.h>

#include "gateway/base/text.h"

enum { RULE_LEN_MAX = 47 };

static const char KEYS[] = "0123456789*#+";

bool dial_rule_is_valid(const char *rule)
{
    const char *arrow = rule + strspn(rule, KEYS);
    return *arrow == '>' && strlen(rule) <= RULE_LEN_MAX &&
           arrow[1 + strspn(arrow + 1, KEYS)] == '\0';
}

void dial_rules_apply(const struct config_list *rules, const char *number, bool is_extension,
                      char *out, size_t size)
{
    text_copy(out, size, number);
    for (size_t i = 0; i < rules->count && *number; i++) {
        const char *rule = rules->items[i];
        size_t len = strcspn(rule, ">");
        if (rule[len] && (len ? strncmp(number, rule, len) == 0 : !is_extension)) {
            text_format(out, size, "%s%s", rule + len + 1, number + len);
            return;
        }
    }
}
