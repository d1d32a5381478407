/* de.c - German. Model-written, and not reviewed by a native speaker. */
#include "gateway/locale/language.h"

/* clang-format off */
const struct language language_de = {
    .code = "de", .voice = "de",
    .written = {
        [PHRASE_R1_DELIVERED] = "Ihre SMS vom %2 um %3 an %1 wurde am %4 um %5 zugestellt.",
        [PHRASE_R2_UNASSIGNED] =
            "Ihre SMS vom %2 um %3 wurde nicht zugestellt: Die Nummer %1 ist falsch oder nicht "
            "vergeben. Bitte prüfen Sie sie.",
        [PHRASE_R3_FAULT] =
            "Ihre SMS vom %2 um %3 an %1 wurde wegen einer technischen Störung nicht zugestellt. "
            "Bitte senden Sie sie erneut.",
        [PHRASE_R4_BUSY] =
            "Ihre SMS vom %2 um %3 an %1 wurde nicht zugestellt: Der Anschluss ist besetzt.",
        [PHRASE_R5_FULL] =
            "Ihre SMS vom %2 um %3 an %1 wurde nicht zugestellt: Der Speicher des Empfängers ist "
            "voll.",
        [PHRASE_R6_CANNOT_RECEIVE] =
            "Ihre SMS vom %2 um %3 an %1 wurde nicht zugestellt: Der Anschluss kann keine SMS "
            "empfangen.",
        [PHRASE_R7_NOT_NOW] =
            "Ihre SMS vom %2 um %3 an %1 wurde nicht zugestellt: Der Anschluss kann zurzeit keine "
            "SMS empfangen.",
        [PHRASE_R8_UNDELIVERABLE] =
            "Ihre SMS vom %2 um %3 an %1 kann diesem Empfänger nicht zugestellt werden.",
        [PHRASE_R9_MALFORMED] =
            "Ihre SMS vom %2 um %3 wurde nicht gesendet. Bitte prüfen Sie Empfänger und "
            "Schreibweise.",
        [PHRASE_HANDED_ON] =
            "Ihre SMS vom %2 um %3 wurde an das Netz von %1 übergeben, das sie nicht bestätigt "
            "hat.",
        [PHRASE_REPLACED] = "Ihre SMS vom %2 um %3 an %1 wurde durch eine neuere ersetzt.",
        [PHRASE_BAD_TPDU] = "SMS abgelehnt: falsches Format (%1).",
        [PHRASE_NOT_SUBSCRIBED] = "SMS abgelehnt: Ihr Anschluss ist nicht angemeldet.",
        [PHRASE_SYSTEM_FAILURE] = "Der Dienst ist gestört. Bitte versuchen Sie es später.",
        [PHRASE_BAD_DESTINATION] = "SMS abgelehnt: Die Nummer des Empfängers ist ungültig.",
        [PHRASE_DUPLICATE] = "Diese SMS liegt uns bereits vor.",
        [PHRASE_REFUSED] = "Der Dienst kann diese SMS nicht annehmen.",
        [PHRASE_ACTIVE] = "Ihr SMS-Empfang ist eingeschaltet.",
        [PHRASE_SUSPENDED] =
            "Ihr SMS-Empfang ist ausgeschaltet. Senden Sie EIN, um ihn einzuschalten.",
        [PHRASE_TRANSFER] = "Ihre SMS werden an %1 umgeleitet.",
        [PHRASE_NO_TRANSFER] = "Ihre SMS werden nicht umgeleitet.",
        [PHRASE_ALL_ADS] = "Sie erhalten jede Werbung.",
        [PHRASE_OPERATOR_ADS] = "Sie erhalten nur Werbung Ihres Anbieters.",
        [PHRASE_NO_ADS] = "Sie erhalten keine Werbung.",
        [PHRASE_NEEDS_CLIP] =
            "Für die SMS-Einstellungen braucht Ihr Anschluss die Rufnummernanzeige.",
        [PHRASE_LIST_CREATED] = "Liste %1 angelegt: %2 Kontakt(e).",
        [PHRASE_LIST_CHANGED] = "Liste %1 geändert: %2 Kontakt(e).",
        [PHRASE_LIST_CONTENT] = "Liste %1, %2 Kontakt(e):",
        [PHRASE_LIST_RENAMED] = "Liste %1 heißt jetzt %2.",
        [PHRASE_LIST_DELETED] = "Liste %1 gelöscht.",
        [PHRASE_MORE] = " und %1 weitere",
        [PHRASE_LISTS] = "Ihre Listen:",
        [PHRASE_NO_LISTS] = "Sie haben keine Listen.",
        [PHRASE_LISTS_DELETED] = "Alle Ihre Listen sind gelöscht.",
        [PHRASE_REGISTERED] = "Ihr Anschluss ist angemeldet. Sie erhalten SMS als Text.",
        [PHRASE_DEREGISTERED] =
            "Ihr Anschluss ist abgemeldet. Senden Sie ANMELD, um ihn wieder anzumelden.",
        [PHRASE_ALWAYS_SPOKEN] =
            "Ihre SMS werden vorgelesen. Senden Sie ANMELD, um sie als Text zu erhalten.",
        [PHRASE_BLOCKED] = "Gesperrte Absender: %1.",
        [PHRASE_NONE_BLOCKED] = "Kein Absender ist gesperrt.",
        [PHRASE_HELP] =
            "STATUS\nAUS\nEIN\nUMLEITUNG*Nummer\nUMLEITUNG AUS\nKEINE WERBUNG\nWERBUNG\nVORLESEN\n"
            "ABMELD\nBERICHT*Nummer#Text\nMAIL*Adresse#Text\nFAX*Nummer#Text\nLISTE*Name#Text\n"
            "NEU*Name*Kontakte\nDAZU*Name*Kontakte\nENTFERNEN*Name*Kontakte\nZEIGEN*Name\nLISTEN\n"
            "LISTE LÖSCHEN*Name\n"
            "SPERREN*Nummer\nENTSPERREN*Nummer",
        [PHRASE_WRONG_KEYWORD] = "Unbekannter Befehl. Senden Sie HILFE, um die Befehle zu sehen.",
        [PHRASE_WRONG_ARGUMENTS] = "Nach dem Befehl stehen zu viele oder zu wenige Angaben.",
        [PHRASE_WRONG_NO_TEXT] = "Nach dem # fehlt der Text.",
        [PHRASE_WRONG_TEXT] = "Zu diesem Befehl gehört weder ein Text noch ein Bericht.",
        [PHRASE_WRONG_CONTACT] = "Der Kontakt %1 ist ungültig.",
        [PHRASE_WRONG_NAME] = "Ein Listenname hat 1 bis %1 Zeichen und darf nicht AR lauten.",
        [PHRASE_WRONG_NAME_TAKEN] = "Die Liste %1 gibt es schon.",
        [PHRASE_WRONG_NO_LIST] = "Die Liste %1 gibt es nicht.",
        [PHRASE_WRONG_NO_CONTACT] = "%1 steht nicht in der Liste.",
        [PHRASE_WRONG_LIST_FULL] = "Eine Liste hat höchstens %1 Kontakte.",
        [PHRASE_WRONG_LISTS_FULL] = "Ein Anschluss hat höchstens %1 Listen.",
        [PHRASE_WRONG_BLOCKED_FULL] = "Sie können höchstens %1 Absender sperren.",
        [PHRASE_WRONG_LIST_EMPTY] = "Die Liste hat keine Kontakte.",
        [PHRASE_WRONG_COPIES] = "Für einen so langen Text sind es zu viele Empfänger.",
        [PHRASE_WRONG_TRANSFER] =
            "Diese Umleitung führt zu Ihnen zurück oder über zu viele Anschlüsse.",
        [PHRASE_WRONG_INCOMPLETE] = "Ein Teil des Befehls fehlt.",
        [PHRASE_WRONG_LENGTH] = "Der Befehl ist zu lang.",
        [PHRASE_WRONG_NOT_ALLOWED] = "Das kann nur Ihr Anbieter ändern.",
        [PHRASE_MAIL_SUBJECT] = "SMS von %1", [PHRASE_ANONYMOUS_MAIL_SUBJECT] = "Anonyme SMS",
        [PHRASE_DAY] = "%1.%2.", [PHRASE_FAX_CONTACT] = "Fax %1",
        [PHRASE_PAGE_TITLE] = "SMS-Nachricht", [PHRASE_PAGE_FROM] = "Von", [PHRASE_PAGE_TO] = "An",
        [PHRASE_PAGE_DATE] = "Datum", [PHRASE_PAGE_ANONYMOUS] = "Anonym",
        [PHRASE_PAGE_DAY] = "%1.%2.%3", [PHRASE_YDT_ACCEPTED] = "SMS gesendet",
        [PHRASE_YDT_REFUSED] = "Senden fehlgeschlagen", [PHRASE_YDT_SERVICES] = "Dienste",
        [PHRASE_YDT_MORE] = "Weiter", [PHRASE_YDT_NO_SERVICE] = "Unbekannter Dienst",
    },
    /* ANMELD and ABMELD are said to have been those of Telekom's centre; this is unconfirmed. */
    .keywords = {
        [KEYWORD_BLOCK] = "sperren", [KEYWORD_UNBLOCK] = "entsperren",
        [KEYWORD_STATUS] = "status", [KEYWORD_SUSPEND] = "aus stopp",
        [KEYWORD_RESUME] = "ein start", [KEYWORD_TRANSFER] = "umleitung umleiten",
        [KEYWORD_FAX_TRANSFER] = "faxumleitung", [KEYWORD_END_TRANSFER] = "umleitungaus",
        [KEYWORD_ALL_ADS] = "werbung", [KEYWORD_OPERATOR_ADS] = "anbieterwerbung",
        [KEYWORD_NO_ADS] = "keinewerbung", [KEYWORD_CREATE_LIST] = "neu anlegen",
        [KEYWORD_RENAME_LIST] = "umbenennen", [KEYWORD_ADD] = "dazu hinzufugen hinzufuegen",
        [KEYWORD_CHANGE] = "andern aendern", [KEYWORD_REMOVE] = "entfernen",
        [KEYWORD_SHOW_LIST] = "zeigen", [KEYWORD_SHOW_LISTS] = "listen meinelisten",
        [KEYWORD_DELETE_LIST] = "listeloschen listeloeschen",
        [KEYWORD_DELETE_LISTS] = "allelistenloschen allelistenloeschen", [KEYWORD_LIST] = "liste",
        [KEYWORD_MAIL] = "mail email", [KEYWORD_FAX] = "fax", [KEYWORD_HELP] = "hilfe",
        [KEYWORD_REGISTER] = "anmeld anmelden", [KEYWORD_DEREGISTER] = "abmeld abmelden",
        [KEYWORD_ALWAYS_SPEAK] = "vorlesen", [KEYWORD_FAX_CONTACT] = "fax",
        [KEYWORD_REPORT] = "bericht", [KEYWORD_BOX] = "postfach", [KEYWORD_YES] = "ja j wahr",
        [KEYWORD_NO] = "nein n falsch", [KEYWORD_OPT_OUT] = "stop stopp abmelden",
        [KEYWORD_OPT_IN] = "start anmelden", [KEYWORD_OPT_HELP] = "hilfe",
    },
    .spoken = {
        [SAY_HELLO] = "Guten Tag. Sie haben eine SMS erhalten. Ich lese sie Ihnen vor.",
        [SAY_AGAIN] = "Ich wiederhole.",
        [SAY_MENU] =
            "Zum Bestätigen drücken Sie die 1. Zum Wiederholen drücken Sie die 2. Wenn Sie solche "
            "Anrufe nicht mehr wünschen, drücken Sie die 9.",
        [SAY_THANKS] = "Vielen Dank.",
        [SAY_NEXT] = "Nächste Nachricht.",
        [SAY_DECLINE_AGAIN] =
            "Wenn Sie solche Anrufe nie mehr wünschen, drücken Sie noch einmal die 9.",
        [SAY_DECLINED] = "In Ordnung. Sie erhalten keine solchen Anrufe mehr.",
        [SAY_OPT_OUT] =
            "Wenn Sie von diesem Absender keine solchen Nachrichten mehr wünschen, drücken Sie die 8.",
        [SAY_OPTED_OUT] =
            "In Ordnung. Dieser Absender schickt Ihnen keine solchen Nachrichten mehr.",
        [SAY_GOODBYE] = "Auf Wiederhören.",
        [SAY_NOT_ENROLLED] =
            "Ihr Anschluss konnte nicht für SMS angemeldet werden, und Ihre Nachricht wurde nicht "
            "gesendet. Bitte wenden Sie sich an Ihren Anbieter.",
        [SAY_ANONYMOUS] = "Anonyme Nachricht", [SAY_FROM_NUMBER] = "Nachricht von %1",
        [SAY_FROM_NAME] = "Nachricht von %1", [SAY_SENT] = ", gesendet am %1 %2 %3",
        [SAY_AT_TIME] = "um ", [SAY_HOUR] = "%1 Uhr", [SAY_MINUTES] = " %1",
        [SAY_FEW_MINUTES] = " %1", [SAY_CENTS] = " %1", [SAY_PLUS] = "plus ",
        [SAY_QUESTION] = "Fragezeichen", [SAY_NO_WORDS] = "kein Text",
        [SAY_GAP] = ", Teil fehlt,", [SAY_LINK] = "Link,", [SAY_AND] = "und", [SAY_AT] = "ät",
        [SAY_ARROW] = ",", [SAY_AT_MOST] = "höchstens", [SAY_AT_LEAST] = "mindestens",
        [SAY_LESS] = "kleiner als", [SAY_MORE] = "größer als", [SAY_NUMBER] = "Nummer",
        [SAY_DEGREES] = "Grad", [SAY_SMILE] = "Lächeln", [SAY_WINK] = "Zwinkern",
        [SAY_LAUGH] = "Lachen", [SAY_SAD] = "traurig", [SAY_TEARS] = "Weinen", [SAY_HEART] = "Herz",
        [SAY_KISS] = "Kuss", [SAY_LOVE] = "verliebt", [SAY_THUMB] = "Daumen hoch",
        [SAY_APPLAUSE] = "Applaus", [SAY_HANDS] = "gefaltete Hände", [SAY_PARTY] = "Feier",
        [SAY_CAKE] = "Geburtstagskuchen", [SAY_WARNING] = "Achtung",
    },
    .currencies = {
        { "ein Euro", "Euro" }, { "ein Dollar", "Dollar" }, { "ein Pfund", "Pfund" },
        { "ein Yuan", "Yuan" }, { "ein Franken", "Franken" },
    },
    .months = {
        "Januar", "Februar", "März", "April", "Mai", "Juni", "Juli", "August", "September",
        "Oktober", "November", "Dezember",
    },
    .days = {
        NULL, "ersten", "zweiten", "dritten", "vierten", "fünften", "sechsten", "siebten", "achten",
        "neunten", "zehnten", "elften", "zwölften", "dreizehnten", "vierzehnten", "fünfzehnten",
        "sechzehnten", "siebzehnten", "achtzehnten", "neunzehnten", "zwanzigsten",
        "einundzwanzigsten", "zweiundzwanzigsten", "dreiundzwanzigsten", "vierundzwanzigsten",
        "fünfundzwanzigsten", "sechsundzwanzigsten", "siebenundzwanzigsten", "achtundzwanzigsten",
        "neunundzwanzigsten", "dreißigsten", "einunddreißigsten",
    },
    .clock = { .separators = ":", .suffixes = { " Uhr", "Uhr" }, .hours = { [1] = "ein Uhr" } },
    .numbers = { .thousands = ".'", .group = 3, .last_group = 4 },
    .code_words = "code Code CODE mTAN smsTAN Kennwort Passwort",
    .abbreviations = (const struct abbreviation[]){
        { "bd", "bis dann" }, { "bzw", "beziehungsweise" }, { "ca", "circa" }, { "dr", "Doktor" },
        { "evtl", "eventuell" }, { "ggf", "gegebenenfalls" }, { "glg", "ganz liebe Grüße" },
        { "hdl", "hab dich lieb" }, { "ild", "ich liebe dich" }, { "lg", "liebe Grüße" },
        { "mfg", "mit freundlichen Grüßen" }, { "nr", "Nummer" }, { "tel", "Telefon" },
        { "usw", "und so weiter" }, { "vg", "viele Grüße" }, { "vlt vllt", "vielleicht" },
        { "zb", "zum Beispiel" }, { 0 },
    },
};
/* clang-format on */
