#include "gateway/numbering/mention.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "gateway/base/text.h"

static const char DIGITS[] = "+0123456789";
static const char SEPARATORS[] = " .-/()";

/* Tries each stretch that begins here and ends with a group of digits, since a space may as well
 * stand inside one number as between two. */
static bool starts_with(const struct config_dialplan *plan, const char *text, const char *number)
{
    char typed[2 * NUMBER_SIZE];
    struct number read;
    size_t len = strspn(text, "*");
    for (size_t group; (group = strspn(text + len, DIGITS)) && len + group < sizeof typed;) {
        len += group;
        TEXT_FORMAT(typed, "%.*s", (int)len, text);
        if (dialplan_parse(plan, typed, NULL, &read, NULL) == SMC_OK &&
            text_equal(read.text, number))
            return true;
        len += strspn(text + len, SEPARATORS);
    }
    return false;
}

bool mention_found(const struct config_dialplan *plan, struct reader text, const char *number)
{
    utf8proc_uint8_t *plain = NULL;
    utf8proc_ssize_t len = text.left ? utf8proc_map(text.next, (utf8proc_ssize_t)text.left, &plain,
                                                    UTF8PROC_COMPAT | UTF8PROC_COMPOSE)
                                     : 0;
    bool found = false;
    for (utf8proc_ssize_t at = 0; at < len && !found; at++)
        if (at == 0 || plain[at - 1] < '0' || plain[at - 1] > '9')
            found = starts_with(plan, (const char *)plain + at, number);
    free(plain);
    return found;
}
