#include "gateway/service/subscriber/command/words.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "gateway/base/text.h"
#include "gateway/sms/unicode.h"

enum { KEYWORD_SIZE = 16 };

static bool is_gap(uint32_t character)
{
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)character);
    return category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_PD;
}

/* Lower case without accents, with `gap` for each run of spaces and hyphens between two words.
 * False when that is empty or does not fit. */
static bool fold(const char *typed, const char *gap, char *out, size_t size)
{
    utf8proc_uint8_t *folded = NULL;
    utf8proc_ssize_t len =
        utf8proc_map((const utf8proc_uint8_t *)typed, 0, &folded,
                     UTF8PROC_NULLTERM | UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK);
    struct reader in = { folded, len > 0 ? (size_t)len : 0 };
    struct writer words = { 0 };
    bool after_gap = false;
    for (uint32_t character; unicode_read(&in, &character); after_gap = is_gap(character)) {
        if (is_gap(character))
            continue;
        if (after_gap && words.len)
            writer_text(&words, gap);
        unicode_write(&words, character);
    }
    bool usable = text_copy(out, size, writer_string(&words)) && words.len > 0;
    writer_free(&words);
    free(folded);
    return usable;
}

bool word_is(const char *typed, const char *keyword)
{
    char folded[KEYWORD_SIZE];
    return fold(typed, "", folded, sizeof folded) && text_equal(folded, keyword);
}

/* SIZE_MAX when it holds something that a command could not spell. */
static size_t count_name_characters(struct reader name)
{
    size_t count = 0;
    for (uint32_t character; unicode_read(&name, &character); count++)
        if (character == '*' || character == '#' ||
            utf8proc_category((utf8proc_int32_t)character) == UTF8PROC_CATEGORY_CC)
            return SIZE_MAX;
    return count;
}

enum smc_err word_to_list_name(const char *typed, struct list_name *out, struct fault *fault)
{
    struct writer name = { 0 };
    unicode_compose(typed, strlen(typed), &name);
    size_t count = count_name_characters((struct reader){ name.bytes, name.len });
    TEXT_COPY(out->shown, writer_string(&name));
    writer_free(&name);
    if (count > LIST_NAME_CHARACTERS_MAX || !fold(out->shown, " ", out->key, sizeof out->key))
        return fault_set(fault, SMC_ERR_INVALID, "name",
                         "a list's name has 1 to %d characters, without * or #",
                         LIST_NAME_CHARACTERS_MAX);
    if (word_is(typed, "ar"))
        return fault_set(fault, SMC_ERR_INVALID, "name", "AR asks for a report, and names no list");
    return SMC_OK;
}
