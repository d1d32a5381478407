#include "gateway/service/subscriber/command/words.h"

#include <utf8proc.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"
#include "gateway/sms/unicode.h"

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
    if (count > LIST_NAME_CHARACTERS_MAX ||
        !keyword_fold(out->shown, " ", out->key, sizeof out->key))
        return fault_set(fault, SMC_ERR_INVALID, "name",
                         "a list's name has 1 to %d characters, without * or #",
                         LIST_NAME_CHARACTERS_MAX);
    if (keyword_is(&language_fr, KEYWORD_REPORT, typed))
        return fault_set(fault, SMC_ERR_INVALID, "name", "AR asks for a report, and names no list");
    return SMC_OK;
}

char *word_narrow(const char *typed)
{
    struct writer narrow = { 0 };
    unicode_narrow((struct reader){ (const uint8_t *)typed, strlen(typed) }, &narrow);
    char *word = memory_text(writer_string(&narrow));
    writer_free(&narrow);
    return word;
}
