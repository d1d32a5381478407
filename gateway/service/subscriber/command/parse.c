#include "gateway/service/subscriber/command/parse.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/subscriber/command/words.h"

enum { MANY = LIST_CONTACTS_MAX, WORDS_MAX = 2 * LIST_CONTACTS_MAX + 2 };

struct range {
    size_t min, max;
};

/* The names of lists come first, and then the contacts. */
static const struct syntax {
    const char *keyword, *synonym;
    enum verb verb;
    struct range lists, contacts;
    enum channel medium; /* of the contacts, where the keyword says it */
} syntaxes[] = {
    { "etatsms", "esms", .verb = VERB_STATUS },
    { "stop", "off", .verb = VERB_SUSPEND },
    { "reprise", "on", .verb = VERB_RESUME },
    { "transfert", "t", VERB_TRANSFER, .contacts = { 1, 1 } },
    { "tf", NULL, VERB_TRANSFER, .contacts = { 1, 1 }, .medium = CHANNEL_FAX },
    { "stoptransfert", "toff", .verb = VERB_END_TRANSFER },
    { "pub", NULL, .verb = VERB_ALL_ADS },
    { "pubft", NULL, .verb = VERB_OPERATOR_ADS },
    { "sanspub", NULL, .verb = VERB_NO_ADS },
    { "creer", "cl", VERB_CREATE_LIST, { 1, 1 }, .contacts = { 1, MANY } },
    { "nom", "nl", VERB_RENAME_LIST, .lists = { 2, 2 } },
    { "ajout", "al", VERB_ADD_CONTACTS, { 1, 1 }, .contacts = { 1, MANY } },
    { "modif", "ml", VERB_CHANGE_CONTACT, { 1, 1 }, .contacts = { 2, 2 } },
    { "suppr", "s", VERB_REMOVE_CONTACTS, { 1, 1 }, .contacts = { 1, MANY } },
    { "voir", "vl", VERB_SHOW_LIST, .lists = { 1, 1 } },
    { "meslistes", "vtl", .verb = VERB_SHOW_LISTS },
    { "supprliste", "sl", VERB_DELETE_LIST, .lists = { 1, 1 } },
    { "supprmeslistes", "stl", .verb = VERB_DELETE_LISTS },
    { "liste", NULL, VERB_SEND, .lists = { 1, LISTS_MAX } },
    { "mail", NULL, VERB_SEND, .contacts = { 1, 1 }, .medium = CHANNEL_MAIL },
    { "fax", NULL, VERB_SEND, .contacts = { 1, 1 }, .medium = CHANNEL_FAX },
};

/* What stands between the stars. */
struct words {
    const char *items[WORDS_MAX];
    size_t count, next;
};

static enum smc_err wrong(struct fault *fault, const char *why)
{
    return fault_set(fault, SMC_ERR_INVALID, NULL, "%s", why);
}

/* Returns what precedes the first separator, for the caller to free; NULL if that holds NUL. */
static char *cut_head(struct reader input, char separator, struct reader *text)
{
    size_t len = 0;
    while (len < input.left && input.next[len] != (uint8_t)separator)
        if (input.next[len++] == '\0')
            return NULL;
    size_t start = len < input.left ? len + 1 : len;
    while (start < input.left && input.next[start] == ' ')
        start++;
    *text = start < input.left ? (struct reader){ input.next + start, input.left - start }
                               : (struct reader){ 0 };
    return memory_format("%.*s", (int)len, len ? (const char *)input.next : "");
}

static enum smc_err split_words(char *head, struct words *words, bool *wants_report,
                                struct fault *fault)
{
    for (char *word; (word = strsep(&head, "*"));) {
        if (words->count == WORDS_MAX)
            return wrong(fault, "too many words");
        if (word_is(word, "ar"))
            *wants_report = true;
        else
            words->items[words->count++] = text_trim(word);
    }
    return words->count ? SMC_OK : wrong(fault, "no keyword");
}

static const struct syntax *find_syntax(const char *word)
{
    for (const struct syntax *syntax = syntaxes; syntax < syntaxes + COUNT_OF(syntaxes); syntax++)
        if (word_is(word, syntax->keyword) || (syntax->synonym && word_is(word, syntax->synonym)))
            return syntax;
    return NULL;
}

/* A number or a mail address, perhaps after the name of its medium. */
static enum smc_err read_contact(const struct config *config, struct words *words,
                                 enum channel medium, struct contact *out, struct fault *fault)
{
    const char *word = words->items[words->next++];
    if (medium == CHANNEL_NONE && words->next < words->count) {
        if (word_is(word, "fax") || word_is(word, "f"))
            medium = CHANNEL_FAX;
        else if (word_is(word, "mail"))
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
    const struct syntax *syntax = find_syntax(words->items[0]);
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
    char *first = medium == CHANNEL_MAIL ? cut_head(input, ' ', &rest) : NULL;
    bool spaced = first && !strpbrk(first, "*#") && contact_is_mail_address(first) &&
                  rest.left > 0 && !strchr("*#", rest.next[0]);
    free(first);
    return spaced ? ' ' : '#';
}

enum smc_err command_parse(const struct config *config, struct reader input, enum channel medium,
                           struct keyword_command *out, struct fault *fault)
{
    struct words words = { 0 };
    *out = (struct keyword_command){ 0 };
    char *head = cut_head(input, separator_of(input, medium), &out->text);
    enum smc_err err =
        head ? split_words(head, &words, &out->wants_report, fault) : wrong(fault, "a NUL");
    if (!err)
        err = read_words(config, &words, medium, out, fault);
    if (err)
        contact_list_clear(&out->named);
    free(head);
    return err;
}

bool command_parse_box(struct reader input, int *box, struct reader *text)
{
    char *head = cut_head(input, '#', text), *digit = head;
    const char *keyword = strsep(&digit, "*");
    int64_t value;
    bool found = digit && text->left > 0 && word_is(keyword, "perso") &&
                 text_to_int(text_trim(digit), 0, 9, &value);
    if (found)
        *box = (int)value;
    free(head);
    return found;
}
