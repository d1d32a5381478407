#include "gateway/numbering/centre_number.h"

#include <ctype.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"
#include "gateway/numbering/country.h"
#include "gateway/numbering/dialplan.h"

/* The box, then a delivery mode that we have no use for. */
enum { EXTRA_DIGITS_MAX = 2 };
enum { DIALLED_MAX = 16 };

static const char PLACEHOLDER[] = "{box}";
static const char KEYS[] = "0123456789*#+";

const char *const caller_id_suffix_names[SUFFIX_COUNT] = {
    [SUFFIX_NONE] = "none", [SUFFIX_BOX] = "box", [SUFFIX_BOX_AND_ZERO] = "box0"
};

/* One number without its separators and pauses. */
struct keys {
    char text[NUMBER_SIZE];
    size_t prefix_len; /* the keys before the last pause */
    bool is_valid;
};

static struct keys read_keys(const char *text, size_t len)
{
    struct keys keys = { .is_valid = true };
    size_t count = 0;
    for (size_t i = 0; i < len; i++) {
        if (text[i] == 'P' || text[i] == 'p')
            keys.prefix_len = count;
        else if (strchr(KEYS, text[i]) && count < sizeof keys.text - 1)
            keys.text[count++] = text[i];
        else if (!strchr(" \t-./()", text[i]))
            keys.is_valid = false;
    }
    /* More digits than any number has are two numbers that lack their comma. */
    keys.is_valid &= count > keys.prefix_len && count - keys.prefix_len <= DIALLED_MAX;
    return keys;
}

/* Takes one number off the list, which is NULL after the last. */
static struct keys take_number(const char **numbers)
{
    size_t len = strcspn(*numbers, ",");
    struct keys keys = read_keys(*numbers, len);
    *numbers = (*numbers)[len] ? *numbers + len + 1 : NULL;
    return keys;
}

/* Networks deliver a number in other forms than the one that was dialled. A centre's number is
 * seldom in the numbering plan, so only its prefix is rewritten. */
static const char *national_form(const struct country *home, const char *keys,
                                 char out[NUMBER_SIZE])
{
    char national[NUMBER_SIZE];
    size_t skip = *keys == '+' ? 1
                  : text_starts_with(keys, home->international_prefix)
                      ? strlen(home->international_prefix)
                      : 0;
    if (country_national(home, keys + skip, national))
        text_format(out, NUMBER_SIZE, "%s%s", home->national_prefix, national);
    else
        text_copy(out, NUMBER_SIZE, keys);
    return out;
}

static void try_number(const char *number, const char *called, struct centre_match *best)
{
    size_t len = strlen(number);
    if (!text_starts_with(called, number) || strlen(called) > len + EXTRA_DIGITS_MAX ||
        (int)len <= best->length)
        return;
    *best = (struct centre_match){ (int)len, isdigit((unsigned char)called[len]) ? called[len] - '0'
                                                                                 : BOX_NONE };
}

struct centre_match centre_number_match(const struct config_dialplan *plan, const char *numbers,
                                        const char *called)
{
    const struct country home = country_of_plan(plan);
    const struct keys dialled = read_keys(called, strlen(called));
    struct centre_match best = { -1, BOX_NONE };
    char forms[3][NUMBER_SIZE], ours_national[NUMBER_SIZE];

    TEXT_COPY(forms[0], dialled.text);
    national_form(&home, dialled.text, forms[1]);
    struct number parsed; /* a local number gains its area code */
    if (dialplan_parse(plan, dialled.text, NULL, &parsed, NULL) == SMC_OK)
        dialplan_format(plan, parsed.text, parsed.box, forms[2]);
    else
        TEXT_COPY(forms[2], dialled.text);

    while (numbers) {
        struct keys ours = take_number(&numbers);
        if (text_equal(ours.text, "*") && best.length < 0)
            best.length = 0;
        if (!ours.is_valid || !dialled.is_valid || text_equal(ours.text, "*"))
            continue;
        const char *proper = ours.text + ours.prefix_len;
        try_number(ours.text, dialled.text, &best);
        for (size_t i = 0; i < COUNT_OF(forms); i++)
            try_number(proper, forms[i], &best);
        try_number(national_form(&home, proper, ours_national), forms[1], &best);
    }
    return best;
}

char *centre_number_first(const char *numbers, char out[NUMBER_SIZE])
{
    struct keys first = take_number(&numbers);
    text_copy(out, NUMBER_SIZE, first.text + first.prefix_len);
    return out;
}

char *centre_number_present(const char *template, enum caller_id_suffix suffix, int box,
                            char out[NUMBER_SIZE])
{
    struct writer number = WRITER_OVER(out, NUMBER_SIZE);
    while (*template) {
        bool is_box = text_starts_with(template, PLACEHOLDER);
        if (is_box && suffix != SUFFIX_AS_SET)
            break;
        writer_u8(&number, (uint8_t)(is_box ? '0' + box : *template));
        template += is_box ? sizeof PLACEHOLDER - 1 : 1;
    }
    if (suffix == SUFFIX_BOX || suffix == SUFFIX_BOX_AND_ZERO)
        writer_format(&number, suffix == SUFFIX_BOX ? "%d" : "%d0", box);
    writer_string(&number);
    return out;
}

bool centre_numbers_are_valid(const char *numbers)
{
    bool valid = true;
    for (const char *rest = *numbers ? numbers : NULL; rest;)
        valid &= take_number(&rest).is_valid;
    return valid;
}

bool centre_template_is_valid(const char *template)
{
    char number[NUMBER_SIZE];
    size_t len = strlen(centre_number_present(template, SUFFIX_AS_SET, 0, number));
    return len <= NUMBER_DIGITS_MAX && strspn(number, KEYS) == len;
}
