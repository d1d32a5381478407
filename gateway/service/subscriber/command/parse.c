#include "gateway/service/subscriber/command/parse.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/subscriber/command/words.h"
#include "gateway/sms/dialplan_address.h"

enum { MANY = LIST_CONTACTS_MAX, WORDS_MAX = 2 * LIST_CONTACTS_MAX + 2 };

struct range {
    size_t min, max;
};

/* What may follow each keyword: first the names of lists, and then contacts. */
static const struct syntax {
    enum verb verb;
    struct range lists, contacts;
    enum channel medium; /* of the contacts, where the keyword says it */
    bool names_a_sender;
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
    [KEYWORD_BLOCK] = { VERB_BLOCK, .names_a_sender = true },
    [KEYWORD_UNBLOCK] = { VERB_UNBLOCK, .names_a_sender = true },
    [KEYWORD_HELP] = { .verb = VERB_HELP },
    [KEYWORD_REGISTER] = { .verb = VERB_REGISTER },
    [KEYWORD_DEREGISTER] = { .verb = VERB_DEREGISTER },
    [KEYWORD_ALWAYS_SPEAK] = { .verb = VERB_ALWAYS_SPEAK },
};

/* The part before the #, cut at each star. */
struct words {
    const struct language *language;
    const char *items[WORDS_MAX];
    size_t count, next;
};

bool command_refuse(struct keyword_command *command, enum phrase phrase, const char *value)
{
    command->complaint.phrase = phrase;
    TEXT_COPY(command->complaint.value, value ? value : "");
    return false;
}

bool command_refuse_over(struct keyword_command *command, enum phrase phrase, int limit)
{
    command->complaint.phrase = phrase;
    TEXT_FORMAT(command->complaint.value, "%d", limit);
    return false;
}

/* As strsep, but an extension such as **620 keeps its own two stars. */
static char *take_word(char **head)
{
    char *word = *head;
    if (word && text_starts_with(word, "**") && word[2] >= '1' && word[2] <= '9')
        *head += 2;
    return strsep(head, "*") ? word : NULL;
}

static bool split_words(char *head, struct words *words, struct keyword_command *out)
{
    for (char *word; (word = take_word(&head));) {
        if (words->count == WORDS_MAX)
            return command_refuse(out, PHRASE_WRONG_LENGTH, NULL);
        /* AR may stand anywhere. Another language's word comes first, since a list may have it as
         * its name. */
        if (keyword_is(words->count ? &language_fr : words->language, KEYWORD_REPORT, word))
            out->wants_report = true;
        else
            words->items[words->count++] = text_trim(word);
    }
    return words->count > 0 || command_refuse(out, PHRASE_WRONG_ARGUMENTS, NULL);
}

static const struct syntax *find_syntax(const struct language *language, const char *word)
{
    for (enum keyword keyword = 0; keyword < COUNT_OF(syntaxes); keyword++)
        if (keyword_is(language, keyword, word))
            return &syntaxes[keyword];
    return NULL;
}

static bool read_list_name(struct words *words, struct keyword_command *out)
{
    const char *word = words->items[words->next++];
    return word_to_list_name(word, &out->lists[out->list_count++], NULL) == SMC_OK ||
           command_refuse_over(out, PHRASE_WRONG_NAME, LIST_NAME_CHARACTERS_MAX);
}

/* A number or a mail address, perhaps after the name of its medium. */
static bool read_contact(const struct config *config, struct words *words, enum channel medium,
                         struct keyword_command *out)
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
    struct contact contact;
    char *typed = word_narrow(word);
    bool possible = contact_parse(config, medium, typed, &contact, NULL) == SMC_OK;
    if (possible)
        contact_list_append(&out->named, &contact);
    else
        command_refuse(out, PHRASE_WRONG_CONTACT, typed);
    free(typed);
    return possible;
}

static bool read_sender(const struct config *config, struct words *words,
                        struct keyword_command *out)
{
    if (words->next == words->count)
        return command_refuse(out, PHRASE_WRONG_ARGUMENTS, NULL);
    char *typed = word_narrow(words->items[words->next++]);
    bool possible =
        dialplan_parse_sender(&config->dialplan, typed, NULL, &out->sender, NULL) == SMC_OK ||
        command_refuse(out, PHRASE_WRONG_CONTACT, typed);
    free(typed);
    return possible;
}

static bool read_arguments(const struct config *config, const struct syntax *syntax,
                           struct words *words, struct keyword_command *out)
{
    bool ok = !syntax->names_a_sender || read_sender(config, words, out);
    while (ok && words->next < words->count && out->list_count < syntax->lists.max)
        ok = read_list_name(words, out);
    while (ok && words->next < words->count && out->named.count < syntax->contacts.max)
        ok = read_contact(config, words, syntax->medium, out);
    if (ok && (words->next < words->count || out->list_count < syntax->lists.min ||
               out->named.count < syntax->contacts.min))
        return command_refuse(out, PHRASE_WRONG_ARGUMENTS, NULL);
    return ok;
}

static bool read_words(const struct config *config, struct words *words, enum channel medium,
                       struct keyword_command *out)
{
    const struct syntax bare = { .verb = VERB_SEND, .contacts = { 1, 1 }, .medium = medium };
    const char *first = words->items[0];
    const struct syntax *syntax = find_syntax(words->language, first);
    if (syntax)
        words->next++;
    else if (out->wants_report || medium != CHANNEL_NONE || strchr(first, '@') ||
             strstr(first, "＠"))
        syntax = &bare;
    else
        return command_refuse(out, PHRASE_WRONG_KEYWORD, NULL);

    out->verb = syntax->verb;
    if (out->verb == VERB_SEND && out->text.left == 0)
        return command_refuse(out, PHRASE_WRONG_NO_TEXT, NULL);
    if (out->verb != VERB_SEND && (out->text.left > 0 || out->wants_report))
        return command_refuse(out, PHRASE_WRONG_TEXT, NULL);
    return read_arguments(config, syntax, words, out);
}

/* A keyword such as BT's *2# holds the separators, and so is looked for before they are. */
static bool read_code(const struct language *language, struct reader input,
                      struct keyword_command *out)
{
    struct reader rest;
    char *whole = keyword_cut(input, '\n', &rest);
    const struct syntax *syntax = whole && !rest.left ? find_syntax(language, whole) : NULL;
    bool found = syntax && strchr(whole, '#');
    if (found)
        out->verb = syntax->verb;
    free(whole);
    return found;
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

bool command_parse(const struct config *config, const struct language *language,
                   struct reader input, enum channel medium, struct keyword_command *out)
{
    struct words words = { .language = language };
    *out = (struct keyword_command){ 0 };
    if (read_code(language, input, out))
        return true;
    char *head = keyword_cut(input, separator_of(input, medium), &out->text);
    bool ok = head ? split_words(head, &words, out) && read_words(config, &words, medium, out)
                   : command_refuse(out, PHRASE_WRONG_KEYWORD, NULL);
    if (!ok)
        contact_list_clear(&out->named);
    free(head);
    return ok;
}
