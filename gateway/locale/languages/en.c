/* en.c - English, which also serves where no other language does. */
#include "gateway/locale/language.h"

/* clang-format off */
const struct language language_en = {
    .code = "en", .voice = "en",
    .written = {
        [PHRASE_R1_DELIVERED] = "Receipt from %1: %4. Your text of %2 at %3 was delivered at %5.",
        [PHRASE_R2_UNASSIGNED] =
            "Your text of %2 at %3 failed: %1 does not exist. Please check it and try again.",
        [PHRASE_R3_FAULT] =
            "Your text of %2 at %3 to %1 failed because of a technical fault. Please try again.",
        [PHRASE_R4_BUSY] = "Your text of %2 at %3 to %1 failed: the line is busy.",
        [PHRASE_R5_FULL] = "Your text of %2 at %3 to %1 failed: the recipient's inbox is full.",
        [PHRASE_R6_CANNOT_RECEIVE] =
            "Your text of %2 at %3 to %1 failed: the recipient cannot receive texts.",
        [PHRASE_R7_NOT_NOW] =
            "Your text of %2 at %3 to %1 failed: the recipient cannot receive texts at present.",
        [PHRASE_R8_UNDELIVERABLE] =
            "Your text of %2 at %3 to %1 failed: it cannot be delivered to this recipient.",
        [PHRASE_R9_MALFORMED] =
            "Your text of %2 at %3 failed. Please check its recipient and its syntax, and try again.",
        [PHRASE_HANDED_ON] =
            "Your text of %2 at %3 was passed to the network of %1, which did not confirm it.",
        [PHRASE_REPLACED] = "Your text of %2 at %3 to %1 was replaced by a later one.",
        [PHRASE_BAD_TPDU] = "Message refused: wrong format (%1).",
        [PHRASE_NOT_SUBSCRIBED] = "Message refused: your line is not subscribed to the service.",
        [PHRASE_SYSTEM_FAILURE] = "The service is unavailable. Please try again later.",
        [PHRASE_BAD_DESTINATION] = "Message refused: the recipient's number is not valid.",
        [PHRASE_DUPLICATE] = "We already have this message.",
        [PHRASE_REFUSED] = "The service cannot accept this message.",
        [PHRASE_ACTIVE] = "Your text service is on.",
        [PHRASE_SUSPENDED] = "Your text service is suspended. Send ON to resume it.",
        [PHRASE_TRANSFER] = "Your texts are forwarded to %1.",
        [PHRASE_NO_TRANSFER] = "Your texts are not forwarded.",
        [PHRASE_ALL_ADS] = "You accept all advertising.",
        [PHRASE_OPERATOR_ADS] = "You accept only the operator's advertising.",
        [PHRASE_NO_ADS] = "You refuse all advertising.",
        [PHRASE_NEEDS_CLIP] = "The text service's options need caller ID on your line.",
        [PHRASE_LIST_CREATED] = "List %1 created: %2 contact(s).",
        [PHRASE_LIST_CHANGED] = "List %1 changed: %2 contact(s).",
        [PHRASE_LIST_CONTENT] = "List %1, %2 contact(s):",
        [PHRASE_LIST_RENAMED] = "List %1 renamed to %2.",
        [PHRASE_LIST_DELETED] = "List %1 deleted.",
        [PHRASE_MORE] = " and %1 more",
        [PHRASE_LISTS] = "Your lists:",
        [PHRASE_NO_LISTS] = "You have no lists.",
        [PHRASE_LISTS_DELETED] = "All your lists are deleted.",
        [PHRASE_REGISTERED] = "Your line is registered. Your texts arrive in writing.",
        [PHRASE_DEREGISTERED] =
            "Your line is no longer registered. Send REGISTER to register it again.",
        [PHRASE_ALWAYS_SPOKEN] = "Your texts are read aloud. Send REGISTER to get them in writing.",
        [PHRASE_BLOCKED] = "Blocked senders: %1.",
        [PHRASE_NONE_BLOCKED] = "No sender is blocked.",
        [PHRASE_HELP] =
            "STATUS\nSTOP\nSTART\nFORWARD*number\nSTOP FORWARD\nNO ADS\nADS\nSPEAK\n"
            "REPORT*number#text\nMAIL*address#text\nFAX*number#text\nLIST*name#text\n"
            "CREATE*name*contacts\nADD*name*contacts\nREMOVE*name*contacts\nSHOW*name\nMY LISTS\n"
            "DELETE LIST*name\n"
            "BLOCK*number\nUNBLOCK*number",
        [PHRASE_WRONG_KEYWORD] = "Unknown command. Send HELP to see the commands.",
        [PHRASE_WRONG_ARGUMENTS] = "There are too many or too few items after the keyword.",
        [PHRASE_WRONG_NO_TEXT] = "The text after the # is missing.",
        [PHRASE_WRONG_TEXT] = "This command takes no text and gives no report.",
        [PHRASE_WRONG_CONTACT] = "The contact %1 is not valid.",
        [PHRASE_WRONG_NAME] = "A list's name has 1 to %1 characters, and cannot be AR.",
        [PHRASE_WRONG_NAME_TAKEN] = "There is already a list called %1.",
        [PHRASE_WRONG_NO_LIST] = "There is no list called %1.",
        [PHRASE_WRONG_NO_CONTACT] = "%1 is not in the list.",
        [PHRASE_WRONG_LIST_FULL] = "A list holds at most %1 contacts.",
        [PHRASE_WRONG_LISTS_FULL] = "A line has at most %1 lists.",
        [PHRASE_WRONG_BLOCKED_FULL] = "A line blocks at most %1 senders.",
        [PHRASE_WRONG_LIST_EMPTY] = "The list has no contacts.",
        [PHRASE_WRONG_COPIES] = "There are too many recipients for a text of this length.",
        [PHRASE_WRONG_TRANSFER] =
            "Texts cannot be forwarded there: they would come back to you, or pass too many lines.",
        [PHRASE_WRONG_INCOMPLETE] = "A part of the command is missing.",
        [PHRASE_WRONG_LENGTH] = "The command is too long.",
        [PHRASE_WRONG_NOT_ALLOWED] = "Only your operator can make this change.",
        [PHRASE_MAIL_SUBJECT] = "Text from %1",
        [PHRASE_ANONYMOUS_MAIL_SUBJECT] = "Anonymous text",
        [PHRASE_DAY] = "%1/%2", [PHRASE_FAX_CONTACT] = "fax %1",
        [PHRASE_PAGE_TITLE] = "Text message", [PHRASE_PAGE_FROM] = "From", [PHRASE_PAGE_TO] = "To",
        [PHRASE_PAGE_DATE] = "Date", [PHRASE_PAGE_ANONYMOUS] = "Anonymous",
        [PHRASE_PAGE_DAY] = "%3-%2-%1",
        [PHRASE_YDT_ACCEPTED] = "Message sent", [PHRASE_YDT_REFUSED] = "Sending failed",
        [PHRASE_YDT_SERVICES] = "Services", [PHRASE_YDT_MORE] = "More",
        [PHRASE_YDT_NO_SERVICE] = "No such service",
    },
    /* BT Text's own are register, reset, those with a #, and the number 00000. */
    .service_number = "00000",
    .keywords = {
        [KEYWORD_BLOCK] = "block", [KEYWORD_UNBLOCK] = "unblock",
        [KEYWORD_STATUS] = "status", [KEYWORD_SUSPEND] = "stop", [KEYWORD_RESUME] = "start resume",
        [KEYWORD_TRANSFER] = "forward divert", [KEYWORD_FAX_TRANSFER] = "forwardfax",
        [KEYWORD_END_TRANSFER] = "stopforward", [KEYWORD_ALL_ADS] = "ads",
        [KEYWORD_OPERATOR_ADS] = "operatorads", [KEYWORD_NO_ADS] = "noads",
        [KEYWORD_CREATE_LIST] = "create", [KEYWORD_RENAME_LIST] = "rename", [KEYWORD_ADD] = "add",
        [KEYWORD_CHANGE] = "change", [KEYWORD_REMOVE] = "remove", [KEYWORD_SHOW_LIST] = "show",
        [KEYWORD_SHOW_LISTS] = "mylists", [KEYWORD_DELETE_LIST] = "deletelist",
        [KEYWORD_DELETE_LISTS] = "deletemylists", [KEYWORD_LIST] = "list",
        [KEYWORD_MAIL] = "mail email", [KEYWORD_FAX] = "fax", [KEYWORD_HELP] = "help",
        [KEYWORD_REGISTER] = "register #2#", [KEYWORD_DEREGISTER] = "deregister reset",
        [KEYWORD_ALWAYS_SPEAK] = "speak *2#", [KEYWORD_FAX_CONTACT] = "fax",
        [KEYWORD_REPORT] = "report", [KEYWORD_BOX] = "box", [KEYWORD_YES] = "yes y true",
        [KEYWORD_NO] = "no n false",
        [KEYWORD_OPT_OUT] = "stop stopall unsubscribe cancel end quit optout remove revoke",
        [KEYWORD_OPT_IN] = "start unstop yes", [KEYWORD_OPT_HELP] = "help info",
        [KEYWORD_REPORT_PREFIX] = "*0#", [KEYWORD_SPEAK_PREFIX] = "*3# *tts#",
    },
    .spoken = {
        [SAY_HELLO] = "Hello. You have received a text message. I will read it to you.",
        [SAY_AGAIN] = "Once again.",
        [SAY_MENU] =
            "To confirm, press 1. To hear it again, press 2. To stop these calls, press 9.",
        [SAY_THANKS] = "Thank you.",
        [SAY_NEXT] = "Next message.",
        [SAY_DECLINE_AGAIN] = "To stop these calls for good, press 9 again.",
        [SAY_DECLINED] = "Understood. You will get no more of these calls.",
        [SAY_OPT_OUT] =
            "To get no more such messages from this sender, press 8.",
        [SAY_OPTED_OUT] =
            "Understood. This sender will send you no more such messages.",
        [SAY_GOODBYE] = "Goodbye.",
        [SAY_NOT_ENROLLED] =
            "Your line could not be enrolled in the text message service, and your message was not "
            "sent. Please contact your operator.",
        [SAY_ANONYMOUS] = "An anonymous message", [SAY_FROM_NUMBER] = "Message from %1",
        [SAY_FROM_NAME] = "Message from %1", [SAY_SENT] = ", sent on %2 %1 %3",
        [SAY_AT_TIME] = "at ", [SAY_HOUR] = "%1", [SAY_MINUTES] = " %1",
        [SAY_FEW_MINUTES] = " oh %1", [SAY_CENTS] = " %1", [SAY_PLUS] = "plus ",
        [SAY_QUESTION] = "question mark", [SAY_NO_WORDS] = "no words",
        [SAY_GAP] = ", part missing,", [SAY_LINK] = "link,", [SAY_AND] = "and", [SAY_AT] = "at",
        [SAY_ARROW] = ",", [SAY_AT_MOST] = "at most", [SAY_AT_LEAST] = "at least",
        [SAY_LESS] = "less than", [SAY_MORE] = "more than", [SAY_NUMBER] = "number",
        [SAY_DEGREES] = "degrees", [SAY_SMILE] = "smile", [SAY_WINK] = "wink",
        [SAY_LAUGH] = "laughing", [SAY_SAD] = "sad", [SAY_TEARS] = "crying", [SAY_HEART] = "heart",
        [SAY_KISS] = "kiss", [SAY_LOVE] = "love it", [SAY_THUMB] = "thumbs up",
        [SAY_APPLAUSE] = "applause", [SAY_HANDS] = "folded hands", [SAY_PARTY] = "celebration",
        [SAY_CAKE] = "birthday cake", [SAY_WARNING] = "warning",
    },
    .currencies = {
        { "1 euro", "euros" }, { "1 dollar", "dollars" }, { "1 pound", "pounds" },
        { "1 yuan", "yuan" }, { "1 franc", "francs" },
    },
    .months = {
        "January", "February", "March", "April", "May", "June", "July", "August", "September",
        "October", "November", "December",
    },
    /* Writers add their own am or pm, and engines read that form well, so it is left alone. */
    .clock = { .am = " AM", .pm = " PM" },
    .numbers = { .thousands = ",", .group = 3, .last_group = 4 },
    .code_words = "code Code CODE PIN OTP",
    .abbreviations = (const struct abbreviation[]){
        { "dr", "doctor" }, { "mr", "mister" }, { "msg", "message" }, { "appt", "appointment" },
        { "asap", "as soon as possible" }, { "b4", "before" }, { "brb", "be right back" },
        { "btw", "by the way" }, { "cu cya", "see you" }, { "fyi", "for your information" },
        { "gr8", "great" }, { "idk", "I don't know" }, { "l8r", "later" },
        { "lol", "laughing out loud" }, { "np", "no problem" }, { "omw", "on my way" },
        { "pls plz", "please" }, { "thx", "thanks" }, { "tmrw 2moro", "tomorrow" },
        { "2day", "today" }, { "2nite", "tonight" }, { 0 },
    },
};
/* clang-format on */
