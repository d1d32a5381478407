/* phrases.h - names for everything that the centre writes, says and understands.
 * Each file in languages/ gives the words. In them, %1 to %5 stand for the values noted here. */
#pragma once

enum phrase {
    /* Status reports (STI 27 2.3). %1 is the recipient, %2 and %3 are the day and time of
     * sending, and %4 and %5 those of the outcome. */
    PHRASE_R1_DELIVERED,
    PHRASE_R2_UNASSIGNED,
    PHRASE_R3_FAULT,
    PHRASE_R4_BUSY,
    PHRASE_R5_FULL,
    PHRASE_R6_CANNOT_RECEIVE,
    PHRASE_R7_NOT_NOW,
    PHRASE_R8_UNDELIVERABLE,
    PHRASE_R9_MALFORMED,
    PHRASE_HANDED_ON,
    PHRASE_REPLACED,

    /* Refusals of a submission. */
    PHRASE_BAD_TPDU, /* the field at fault */
    PHRASE_NOT_SUBSCRIBED,
    PHRASE_SYSTEM_FAILURE,
    PHRASE_BAD_DESTINATION,
    PHRASE_DUPLICATE,
    PHRASE_REFUSED,

    /* Answers to commands. */
    PHRASE_ACTIVE,
    PHRASE_SUSPENDED,
    PHRASE_TRANSFER, /* the contact */
    PHRASE_NO_TRANSFER,
    PHRASE_ALL_ADS,
    PHRASE_OPERATOR_ADS,
    PHRASE_NO_ADS,
    PHRASE_NEEDS_CLIP,
    PHRASE_LIST_CREATED, /* the name and the number of contacts, as in the next two */
    PHRASE_LIST_CHANGED,
    PHRASE_LIST_CONTENT,
    PHRASE_LIST_RENAMED, /* the old name and the new */
    PHRASE_LIST_DELETED, /* the name */
    PHRASE_MORE,         /* how many are not shown */
    PHRASE_LISTS,
    PHRASE_NO_LISTS,
    PHRASE_LISTS_DELETED,
    PHRASE_REGISTERED,
    PHRASE_DEREGISTERED,
    PHRASE_ALWAYS_SPOKEN,
    PHRASE_BLOCKED, /* the senders */
    PHRASE_NONE_BLOCKED,
    PHRASE_HELP, /* a command on each line */

    /* What was wrong with a command; it follows R-9. */
    PHRASE_WRONG_KEYWORD,
    PHRASE_WRONG_ARGUMENTS,
    PHRASE_WRONG_NO_TEXT,
    PHRASE_WRONG_TEXT,
    PHRASE_WRONG_CONTACT,      /* as it was typed */
    PHRASE_WRONG_NAME,         /* the limit */
    PHRASE_WRONG_NAME_TAKEN,   /* the name */
    PHRASE_WRONG_NO_LIST,      /* the name */
    PHRASE_WRONG_NO_CONTACT,   /* the contact */
    PHRASE_WRONG_LIST_FULL,    /* the limit */
    PHRASE_WRONG_LISTS_FULL,   /* the limit */
    PHRASE_WRONG_BLOCKED_FULL, /* the limit */
    PHRASE_WRONG_LIST_EMPTY,
    PHRASE_WRONG_COPIES,
    PHRASE_WRONG_TRANSFER,
    PHRASE_WRONG_INCOMPLETE,
    PHRASE_WRONG_LENGTH,
    PHRASE_WRONG_NOT_ALLOWED,

    PHRASE_MAIL_SUBJECT, /* the sender */
    PHRASE_ANONYMOUS_MAIL_SUBJECT,
    PHRASE_DAY,         /* in a report: the day and the month, as two digits each */
    PHRASE_FAX_CONTACT, /* the number */

    /* clang-format off */
    /* The head of a fax page. PHRASE_PAGE_DAY has the day, the month and the year. */
    PHRASE_PAGE_TITLE, PHRASE_PAGE_FROM, PHRASE_PAGE_TO, PHRASE_PAGE_DATE, PHRASE_PAGE_ANONYMOUS,
    PHRASE_PAGE_DAY,
    /* The notices of a YD/T call, which the [ydt] settings describe and can replace. */
    PHRASE_YDT_ACCEPTED, PHRASE_YDT_REFUSED, PHRASE_YDT_SERVICES, PHRASE_YDT_MORE,
    PHRASE_YDT_NO_SERVICE,
    PHRASE_COUNT,
};

/* The keys that SAY_MENU and SAY_OPT_OUT name. */
enum { KEY_CONFIRM = '1', KEY_REPEAT = '2', KEY_OPT_OUT = '8', KEY_DECLINE = '9' };

enum spoken_phrase {
    SAY_HELLO, SAY_AGAIN, SAY_MENU, SAY_THANKS, SAY_NEXT, SAY_DECLINE_AGAIN, SAY_DECLINED,
    SAY_OPT_OUT, SAY_OPTED_OUT, SAY_GOODBYE,
    SAY_PROMPT_COUNT, /* any call may need those above */
    SAY_NOT_ENROLLED = SAY_PROMPT_COUNT,

    /* A heading names the sender. SAY_SENT follows, with the day, the month, and the time after
     * SAY_AT_TIME. */
    SAY_ANONYMOUS, SAY_FROM_NUMBER, SAY_FROM_NAME, SAY_SENT, SAY_AT_TIME,
    /* Each has its figure. SAY_FEW_MINUTES is for fewer than ten. */
    SAY_HOUR, SAY_MINUTES, SAY_FEW_MINUTES, SAY_CENTS,
    SAY_PLUS,                   /* before an international number */
    SAY_QUESTION, SAY_NO_WORDS, /* for a text that has only punctuation */
    /* The signs and emoji whose written forms are in spoken/lexicon.c. */
    SAY_GAP, SAY_LINK, SAY_AND, SAY_AT, SAY_ARROW, SAY_AT_MOST, SAY_AT_LEAST, SAY_LESS, SAY_MORE,
    SAY_NUMBER, SAY_DEGREES, SAY_SMILE, SAY_WINK, SAY_LAUGH, SAY_SAD, SAY_TEARS, SAY_HEART,
    SAY_KISS, SAY_LOVE, SAY_THUMB, SAY_APPLAUSE, SAY_HANDS, SAY_PARTY, SAY_CAKE, SAY_WARNING,
    SAY_COUNT,
};

enum currency { EURO, DOLLAR, POUND, YUAN, FRANC, CURRENCY_COUNT };

enum keyword {
    /* The first word of a command; docs/reference/subscriber-commands.md says what each does. */
    KEYWORD_STATUS, KEYWORD_SUSPEND, KEYWORD_RESUME, KEYWORD_TRANSFER, KEYWORD_FAX_TRANSFER,
    KEYWORD_END_TRANSFER, KEYWORD_ALL_ADS, KEYWORD_OPERATOR_ADS, KEYWORD_NO_ADS,
    KEYWORD_CREATE_LIST, KEYWORD_RENAME_LIST, KEYWORD_ADD, KEYWORD_CHANGE, KEYWORD_REMOVE,
    KEYWORD_SHOW_LIST, KEYWORD_SHOW_LISTS, KEYWORD_DELETE_LIST, KEYWORD_DELETE_LISTS, KEYWORD_LIST,
    KEYWORD_MAIL, KEYWORD_FAX, KEYWORD_BLOCK, KEYWORD_UNBLOCK,
    KEYWORD_HELP, KEYWORD_REGISTER, KEYWORD_DEREGISTER, KEYWORD_ALWAYS_SPEAK,
    KEYWORD_FAX_CONTACT, /* before a number, makes it a fax */
    KEYWORD_REPORT,      /* asks for a status report */
    KEYWORD_BOX,         /* in a text to a line, before the number of a box */
    KEYWORD_YES, KEYWORD_NO,                           /* in a spreadsheet */
    KEYWORD_OPT_OUT, KEYWORD_OPT_IN, KEYWORD_OPT_HELP, /* a recipient's whole reply to a sender */
    KEYWORD_REQUIRED_COUNT, /* a language may leave out those below */
    /* At the start of any text, these ask for a status report, and for it to be spoken. */
    KEYWORD_REPORT_PREFIX = KEYWORD_REQUIRED_COUNT, KEYWORD_SPEAK_PREFIX,
    KEYWORD_COUNT,
};
/* clang-format on */
