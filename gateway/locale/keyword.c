#include "gateway/locale/keyword.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/unicode.h"

enum { KEYWORD_SIZE = 32, TYPED_BYTES_MAX = 256 };

static bool is_gap(uint32_t character)
{
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)character);
    return category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_PD;
}

bool keyword_fold(const char *typed, const char *gap, char *out, size_t size)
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

static bool is_among(const char *forms, const char *folded)
{
    for (struct reader form; forms_next(&forms, &form);)
        if (form.left == strlen(folded) && memcmp(form.next, folded, form.left) == 0)
            return true;
    return false;
}

/* Leaves `folded` empty, which is no keyword, for a text that cannot be one. */
static void fold_word(const char *typed, size_t len, char folded[KEYWORD_SIZE])
{
    struct writer narrow = { 0 };
    if (len <= TYPED_BYTES_MAX && (len == 0 || !memchr(typed, '\0', len)))
        unicode_narrow((struct reader){ (const uint8_t *)typed, len }, &narrow);
    if (!keyword_fold(text_trim(writer_string(&narrow)), "", folded, KEYWORD_SIZE))
        *folded = '\0';
    writer_free(&narrow);
}

bool keyword_is(const struct language *language, enum keyword keyword, const char *typed)
{
    char folded[KEYWORD_SIZE];
    fold_word(typed, strlen(typed), folded);
    return is_among(language->keywords[keyword], folded) ||
           is_among(language_fr.keywords[keyword], folded);
}

static bool is_in_any_language(enum keyword keyword, const char *folded)
{
    for (size_t i = 0; i < LANGUAGE_COUNT; i++)
        if (is_among(language_list[i]->keywords[keyword], folded))
            return true;
    return false;
}

bool keyword_read_yes_no(const char *typed, bool *yes)
{
    char folded[KEYWORD_SIZE];
    fold_word(typed, strlen(typed), folded);
    bool is_yes = is_in_any_language(KEYWORD_YES, folded);
    if (!is_yes && !is_in_any_language(KEYWORD_NO, folded))
        return false;
    *yes = is_yes;
    return true;
}

/* Without the punctuation and spaces at its two ends. */
static struct reader bare_words(struct reader text)
{
    struct reader words = { text.next, 0 };
    for (uint32_t character; unicode_read(&text, &character);) {
        utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)character);
        if (category <= UTF8PROC_CATEGORY_NO)
            words.left = (size_t)(text.next - words.next);
        else if (words.left == 0)
            words.next = text.next;
    }
    return words;
}

bool keyword_read_opt_word(const struct language *language, struct reader text, enum keyword *out)
{
    char folded[KEYWORD_SIZE];
    struct reader words = bare_words(text);
    fold_word((const char *)words.next, words.left, folded);
    for (enum keyword keyword = KEYWORD_OPT_OUT; keyword <= KEYWORD_OPT_HELP; keyword++) {
        if (is_among(language->keywords[keyword], folded) ||
            is_among(language_find("en")->keywords[keyword], folded)) {
            *out = keyword;
            return true;
        }
    }
    return false;
}

static struct reader without_leading_spaces(struct reader text)
{
    uint32_t character;
    for (struct reader rest = text;
         unicode_read(&rest, &character) && unicode_narrow_char(character) == ' ';)
        text = rest;
    return text;
}

char *keyword_cut(struct reader input, char separator, struct reader *text)
{
    struct writer head = { 0 };
    uint32_t character;
    bool has_nul = false;
    while (unicode_read(&input, &character)) {
        uint32_t narrow = unicode_narrow_char(character);
        if (narrow == (uint32_t)separator)
            break;
        has_nul |= character == 0;
        unicode_write(&head, narrow == '*' || narrow == ' ' ? narrow : character);
    }
    *text = without_leading_spaces(input);
    char *cut = has_nul ? NULL : memory_text(writer_string(&head));
    writer_free(&head);
    return cut;
}

bool keyword_read_box(struct reader input, int *box, struct reader *text)
{
    char *head = keyword_cut(input, '#', text), *typed_digit = head;
    const char *typed_word = strsep(&typed_digit, "*");
    char word[KEYWORD_SIZE], digit[KEYWORD_SIZE] = "";
    if (typed_digit) {
        fold_word(typed_word, strlen(typed_word), word);
        fold_word(typed_digit, strlen(typed_digit), digit);
    }
    bool found = *digit >= '0' && *digit <= '9' && !digit[1] && text->left > 0 &&
                 is_in_any_language(KEYWORD_BOX, word);
    if (found)
        *box = *digit - '0';
    free(head);
    return found;
}

bool keyword_take_prefix(const struct language *language, enum keyword prefix, struct reader *text)
{
    struct reader rest;
    char *head = keyword_cut(*text, '#', &rest);
    char *typed = memory_format("%s#", head ? head : "");
    bool found = rest.left > 0 && keyword_is(language, prefix, typed);
    if (found)
        *text = rest;
    free(typed);
    free(head);
    return found;
}
