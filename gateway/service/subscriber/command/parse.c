#include "gateway/service/subscriber/command/parse.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/subscriber/command/words.h"

enum { MANY = LIST_CONTACTS_MAX, WORDS_MAX = 2 * LIST_CONTACTS_MAX + 2 };

struct range {
    size_t min, max;
};

/* What may follow each keyword: first the names of lists, and then contacts. */
static const struct syntax {
    enum verb verb;
    struct range lists, contacts;
    enum channel medium; /* of the contacts, where the keyword says it */
} syntaxes[] = {
    [KEYWORD_STATUS] = { .verb = VERB_STATUS },
    [KEYWORD_SUSPEND] = { .verb = VERB_SUSPEND },
    [KEYWORD_RESUME] = { .verb = VERB_RESUME },
    [KEYWORD_TRANSFER] = { VERB_TRANSFER, .contacts = { 1, 1 } },
    [KEYWORD_FAX_TRANSFER] = { VERB_TRANSFER, .contacts = { 1, 1 }, .medium = CHANNEL_FAX },
    [KEYWORD_END_TRANSFER] = { .verb = VERB_END_TRANSFER },
    [KEYWORD_ALL_ADS] = { .verb = VERB_ALL_ADS },
    [KEYWORD_OPERATOR_ADS] = { .verb = VERB_OPERATOR_ADS },
    [KEYWORD_NO_ADS] = { .verb = VERB_NO_ADS },
    [KEYWORD_CREATE_LIST] = { VERB_CREATE_LIST, { 1, 1 }, .contacts = { 1, MANY } },
    [KEYWORD_RENAME_LIST] = { VERB_RENAME_LIST, .lists = { 2, 2 } },
    [KEYWORD_ADD] = { VERB_ADD_CONTACTS, { 1, 1 }, .contacts = { 1, MANY } },
    [KEYWORD_CHANGE] = { VERB_CHANGE_CONTACT, { 1, 1 }, .contacts = { 2, 2 } },
    [KEYWORD_REMOVE] = { VERB_REMOVE_CONTACTS, { 1, 1 }, .contacts = { 1, MANY } },
    [KEYWORD_SHOW_LIST] = { VERB_SHOW_LIST, .lists = { 1, 1 } },
    [KEYWORD_SHOW_LISTS] = { .verb = VERB_SHOW_LISTS },
    [KEYWORD_DELETE_LIST] = { VERB_DELETE_LIST, .lists = { 1, 1 } },
    [KEYWORD_DELETE_LISTS] = { .verb = VERB_DELETE_LISTS },
    [KEYWORD_LIST] = { VERB_SEND, .lists = { 1, LISTS_MAX } },
    [KEYWORD_MAIL] = { VERB_SEND, .contacts = { 1, 1 }, .medium = CHANNEL_MAIL },
    [KEYWORD_FAX] = { VERB_SEND, .contacts = { 1, 1 }, .medium = CHANNEL_FAX },
};

/* The part before the #, cut at each star. */
struct words {
    const struct language *language;
    const char *items[WORDS_MAX];
    size_t count, next;
};

static enum smc_err wrong(struct fault *fault, const char *why)
{
    return fault_set(fault, SMC_ERR_INVALID, NULL, "%s", why);
}

static enum smc_err split_words(char *head, struct words *words, bool *wants_report,
                                struct fault *fault)
{
    for (char *word; (word = strsep(&head, "*"));) {
        if (words->count == WORDS_MAX)
            return wrong(fault, "too many words");
        /* AR may stand anywhere. Another language's word comes first, since a list may have it as
         * its name. */
        if (keyword_is(words->count ? &language_fr : words->language, KEYWORD_REPORT, word))
            *wants_report = true;
        else
            words->items[words->count++] = text_trim(word);
    }
    return words->count ? SMC_OK : wrong(fault, "no keyword");
}

static const struct syntax *find_syntax(const struct language *language, const char *word)
{
    for (enum keyword keyword = 0; keyword < COUNT_OF(syntaxes); keyword++)
        if (keyword_is(language, keyword, word))
            return &syntaxes[keyword];
    return NULL;
}

/* A number or a mail address, perhaps after the name of its medium. */
static enum smc_err read_contact(const struct config *config, struct words *words,
                                 enum channel medium, struct contact *out, struct fault *fault)
{
    const char *word = words->items[words->next++];
    if (medium == CHANNEL_NONE && words->next < words->count) {
        if (keyword_is(words->language, KEYWORD_FAX_CONTACT, word))
            medium = CHANNEL_FAX;
        else if (keyword_is(words->language, KEYWORD_MAIL, word))
            medium = CHANNEL_MAIL;
        if (medium != CHANNEL_NONE)
            word = words->items[words->next++];
    }
    return contact_parse(config, medium, word, out, NULL) ? wrong(fault, "an impossible contact")
                                                          : SMC_OK;
}

static enum smc_err read_arguments(const struct config *config, const struct syntax *syntax,
                                   struct words *words, struct keyword_command *out,
                                   struct fault *fault)
{
    enum smc_err err = SMC_OK;
    while (!err && words->next < words->count && out->list_count < syntax->lists.max)
        err = word_to_list_name(words->items[words->next++], &out->lists[out->list_count++], fault);
    while (!err && words->next < words->count && out->named.count < syntax->contacts.max) {
        struct contact contact;
        err = read_contact(config, words, syntax->medium, &contact, fault);
        if (!err)
            contact_list_append(&out->named, &contact);
    }
    if (!err && (words->next < words->count || out->list_count < syntax->lists.min ||
                 out->named.count < syntax->contacts.min))
        return wrong(fault, "too few or too many arguments");
    return err;
}

static enum smc_err read_words(const struct config *config, struct words *words,
                               enum channel medium, struct keyword_command *out,
                               struct fault *fault)
{
    const struct syntax bare = { .verb = VERB_SEND, .contacts = { 1, 1 }, .medium = medium };
    const struct syntax *syntax = find_syntax(words->language, words->items[0]);
    if (syntax)
        words->next++;
    else if (out->wants_report || medium != CHANNEL_NONE || strchr(words->items[0], '@'))
        syntax = &bare;
    else
        return wrong(fault, "an unknown keyword");

    out->verb = syntax->verb;
    if (out->verb == VERB_SEND && out->text.left == 0)
        return wrong(fault, "no text to send");
    if (out->verb != VERB_SEND && (out->text.left > 0 || out->wants_report))
        return wrong(fault, "this command takes neither a text nor AR");
    return read_arguments(config, syntax, words, out, fault);
}

/* With TP-PID 0x32, TS 23.040 3.8 puts a space after the address where STI 27 puts a #. */
static char separator_of(struct reader input, enum channel medium)
{
    struct reader rest;
    char *first = medium == CHANNEL_MAIL ? keyword_cut(input, ' ', &rest) : NULL;
    bool spaced = first && !strpbrk(first, "*#") && contact_is_mail_address(first) &&
                  rest.left > 0 && !strchr("*#", rest.next[0]);
    free(first);
    return spaced ? ' ' : '#';
}

enum smc_err command_parse(const struct config *config, const struct language *language,
                           struct reader input, enum channel medium, struct keyword_command *out,
                           struct fault *fault)
{
    struct words words = { .language = language };
    *out = (struct keyword_command){ 0 };
    char *head = keyword_cut(input, separator_of(input, medium), &out->text);
    enum smc_err err =
        head ? split_words(head, &words, &out->wants_report, fault) : wrong(fault, "a NUL");
    if (!err)
        err = read_words(config, &words, medium, out, fault);
    if (err)
        contact_list_clear(&out->named);
    free(head);
    return err;
}
