#include "gateway/provider/meaning.h"

#include <string.h>

#include "gateway/base/text.h"

static const struct {
    const char *name;
    bool in_answers, in_receipts;
    enum cause cause;
} meanings[MEANING_COUNT] = {
    [MEANING_NONE] = { "", false, false, CAUSE_NONE },
    [MEANING_ACCEPTED] = { "accepted", true, false, CAUSE_NONE },
    [MEANING_RETRY] = { "retry", true, false, CAUSE_NONE },
    [MEANING_THROTTLED] = { "throttled", true, false, CAUSE_NONE },
    [MEANING_DOWN] = { "down", true, false, CAUSE_NONE },
    [MEANING_DELIVERED] = { "delivered", false, true, CAUSE_DELIVERED },
    [MEANING_FAILED] = { "failed", false, true, CAUSE_UNREACHABLE },
    [MEANING_EXPIRED] = { "expired", false, true, CAUSE_EXPIRED },
    [MEANING_REJECTED] = { "rejected", true, true, CAUSE_INCOMPATIBLE },
    [MEANING_UNASSIGNED] = { "unassigned", true, true, CAUSE_UNASSIGNED },
    [MEANING_UNROUTABLE] = { "unroutable", true, true, CAUSE_NO_ROUTE },
};

enum { ENTRY_SIZE = 128 };

/* Takes the list's next entry, of which the code is left in `entry`. */
static enum meaning next_entry(const char **list, char entry[ENTRY_SIZE])
{
    *list += strspn(*list, " ");
    size_t len = strcspn(*list, ",");
    text_format(entry, ENTRY_SIZE, "%.*s", (int)len, *list);
    *list += len + ((*list)[len] == ',');
    char *word = strrchr(entry, '=');
    if (!word)
        return MEANING_NONE;
    *word = '\0';
    word = text_trim(word + 1);
    for (int meaning = 0; meaning < MEANING_COUNT; meaning++)
        if (text_equal(meanings[meaning].name, word))
            return (enum meaning)meaning;
    return MEANING_NONE;
}

enum meaning meaning_of(const char *list, const char *code)
{
    char entry[ENTRY_SIZE];
    while (*list) {
        enum meaning meaning = next_entry(&list, entry);
        if (text_equal(text_trim(entry), code))
            return meaning;
    }
    return MEANING_NONE;
}

enum cause meaning_cause(enum meaning meaning)
{
    return meanings[meaning].cause;
}

enum smc_err meaning_check(const char *list, bool of_receipts, struct fault *fault)
{
    char entry[ENTRY_SIZE];
    while (*list) {
        enum meaning meaning = next_entry(&list, entry);
        if (!(of_receipts ? meanings[meaning].in_receipts : meanings[meaning].in_answers))
            return fault_set(fault, SMC_ERR_INVALID, NULL,
                             "\"%s\" must be followed by = and one of: %s, rejected, unassigned, "
                             "unroutable",
                             entry,
                             of_receipts ? "delivered, failed, expired"
                                         : "accepted, retry, throttled, down");
    }
    return SMC_OK;
}
