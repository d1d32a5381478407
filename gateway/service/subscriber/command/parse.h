/* parse.h - from the text of a keyword command to what it asks (STI 27 2.1 and 2.2). Pure. */
#pragma once
#include "gateway/locale/language.h"
#include "gateway/model/contact_list.h"

enum verb {
    VERB_STATUS,
    VERB_SUSPEND,
    VERB_RESUME,
    VERB_TRANSFER, /* a contact */
    VERB_END_TRANSFER,
    VERB_ALL_ADS,
    VERB_OPERATOR_ADS,
    VERB_NO_ADS,
    VERB_CREATE_LIST,    /* a list and contacts */
    VERB_RENAME_LIST,    /* two lists */
    VERB_ADD_CONTACTS,   /* a list and contacts */
    VERB_CHANGE_CONTACT, /* a list and two contacts */
    VERB_REMOVE_CONTACTS,
    VERB_SHOW_LIST,
    VERB_SHOW_LISTS,
    VERB_DELETE_LIST,
    VERB_DELETE_LISTS,
    VERB_BLOCK, /* a sender */
    VERB_UNBLOCK,
    VERB_HELP,
    VERB_REGISTER,
    VERB_DEREGISTER,
    VERB_ALWAYS_SPEAK,
    VERB_SEND, /* lists or contacts, and a text */
    VERB_COUNT,
};

/* What was wrong with a command, as its sender is told. */
struct complaint {
    enum phrase phrase;
    char value[64];
};

struct keyword_command {
    enum verb verb;
    bool wants_report;
    struct list_name lists[LISTS_MAX];
    size_t list_count;
    struct contact_list named; /* the contacts that it names; end with contact_list_clear */
    struct number sender;      /* to block or unblock */
    struct reader text;        /* points into the input */
    struct complaint complaint;
};

/* The input is valid UTF-8, and may hold NUL. medium is the one that TP-PID chose, if any, which
 * then needs no keyword. False for a wrong command; its complaint never quotes the text after the
 * #.
 */
bool command_parse(const struct config *config, const struct language *language,
                   struct reader input, enum channel medium, struct keyword_command *out);

/* These set the complaint, with a value or a limit for the phrase, and return false. */
bool command_refuse(struct keyword_command *command, enum phrase phrase, const char *value);
bool command_refuse_over(struct keyword_command *command, enum phrase phrase, int limit);
