/* nl.c - Dutch. Model-written, and not reviewed by a native speaker. */
#include "gateway/locale/language.h"

/* clang-format off */
const struct language language_nl = {
    .code = "nl", .voice = "nl",
    .written = {
        [PHRASE_R1_DELIVERED] = "Uw sms van %2 om %3 aan %1 is op %4 om %5 afgeleverd.",
        [PHRASE_R2_UNASSIGNED] =
            "Uw sms van %2 om %3 is niet afgeleverd: het nummer %1 bestaat niet of is onjuist. "
            "Controleer het en probeer het opnieuw.",
        [PHRASE_R3_FAULT] =
            "Uw sms van %2 om %3 aan %1 is door een technische storing niet afgeleverd. Probeer "
            "het opnieuw.",
        [PHRASE_R4_BUSY] = "Uw sms van %2 om %3 aan %1 is niet afgeleverd: de lijn is bezet.",
        [PHRASE_R5_FULL] =
            "Uw sms van %2 om %3 aan %1 is niet afgeleverd: het geheugen van de ontvanger is vol.",
        [PHRASE_R6_CANNOT_RECEIVE] =
            "Uw sms van %2 om %3 aan %1 is niet afgeleverd: de ontvanger kan geen sms ontvangen.",
        [PHRASE_R7_NOT_NOW] =
            "Uw sms van %2 om %3 aan %1 is niet afgeleverd: de ontvanger kan op dit moment geen "
            "sms ontvangen.",
        [PHRASE_R8_UNDELIVERABLE] =
            "Uw sms van %2 om %3 aan %1 kan niet bij deze ontvanger worden afgeleverd.",
        [PHRASE_R9_MALFORMED] =
            "Uw sms van %2 om %3 is niet verzonden. Controleer de ontvanger en de schrijfwijze, "
            "en probeer het opnieuw.",
        [PHRASE_HANDED_ON] =
            "Uw sms van %2 om %3 is doorgegeven aan het netwerk van %1, dat dit niet heeft "
            "bevestigd.",
        [PHRASE_REPLACED] = "Uw sms van %2 om %3 aan %1 is door een nieuwere vervangen.",
        [PHRASE_BAD_TPDU] = "Bericht geweigerd: onjuist formaat (%1).",
        [PHRASE_NOT_SUBSCRIBED] = "Bericht geweigerd: uw lijn is niet aangemeld.",
        [PHRASE_SYSTEM_FAILURE] = "De dienst is niet beschikbaar. Probeer het later opnieuw.",
        [PHRASE_BAD_DESTINATION] = "Bericht geweigerd: het nummer van de ontvanger is ongeldig.",
        [PHRASE_DUPLICATE] = "Dit bericht hebben wij al ontvangen.",
        [PHRASE_REFUSED] = "De dienst kan dit bericht niet aannemen.",
        [PHRASE_ACTIVE] = "Uw sms-dienst staat aan.",
        [PHRASE_SUSPENDED] = "Uw sms-dienst staat uit. Stuur AAN om hem weer aan te zetten.",
        [PHRASE_TRANSFER] = "Uw berichten worden doorgestuurd naar %1.",
        [PHRASE_NO_TRANSFER] = "Uw berichten worden niet doorgestuurd.",
        [PHRASE_ALL_ADS] = "U ontvangt alle reclame.",
        [PHRASE_OPERATOR_ADS] = "U ontvangt alleen reclame van uw aanbieder.",
        [PHRASE_NO_ADS] = "U ontvangt geen reclame.",
        [PHRASE_NEEDS_CLIP] = "Voor de sms-instellingen heeft uw lijn nummerweergave nodig.",
        [PHRASE_LIST_CREATED] = "Lijst %1 gemaakt: %2 contact(en).",
        [PHRASE_LIST_CHANGED] = "Lijst %1 gewijzigd: %2 contact(en).",
        [PHRASE_LIST_CONTENT] = "Lijst %1, %2 contact(en):",
        [PHRASE_LIST_RENAMED] = "Lijst %1 heet nu %2.",
        [PHRASE_LIST_DELETED] = "Lijst %1 gewist.",
        [PHRASE_MORE] = " en nog %1",
        [PHRASE_LISTS] = "Uw lijsten:",
        [PHRASE_NO_LISTS] = "U hebt geen lijsten.",
        [PHRASE_LISTS_DELETED] = "Al uw lijsten zijn gewist.",
        [PHRASE_REGISTERED] = "Uw lijn is aangemeld. U ontvangt berichten als tekst.",
        [PHRASE_DEREGISTERED] = "Uw lijn is afgemeld. Stuur AANMELDEN om hem weer aan te melden.",
        [PHRASE_ALWAYS_SPOKEN] =
            "Uw berichten worden voorgelezen. Stuur AANMELDEN om ze als tekst te ontvangen.",
        [PHRASE_BLOCKED] = "Geblokkeerde afzenders: %1.",
        [PHRASE_NONE_BLOCKED] = "Er is geen afzender geblokkeerd.",
        [PHRASE_HELP] =
            "STATUS\nUIT\nAAN\nDOORSTUREN*nummer\nDOORSTUREN UIT\nGEEN RECLAME\nRECLAME\n"
            "VOORLEZEN\nRAPPORT*nummer#tekst\nMAIL*adres#tekst\nFAX*nummer#tekst\n"
            "LIJST*naam#tekst\nMAAK*naam*contacten\nVOEG TOE*naam*contacten\n"
            "VERWIJDER*naam*contacten\nTOON*naam\nMIJN LIJSTEN\nWIS LIJST*naam\n"
            "BLOKKEER*nummer\nDEBLOKKEER*nummer",
        [PHRASE_WRONG_KEYWORD] = "Onbekende opdracht. Stuur HULP om de opdrachten te zien.",
        [PHRASE_WRONG_ARGUMENTS] = "Na de opdracht staan te veel of te weinig gegevens.",
        [PHRASE_WRONG_NO_TEXT] = "De tekst na het # ontbreekt.",
        [PHRASE_WRONG_TEXT] = "Bij deze opdracht hoort geen tekst of rapport.",
        [PHRASE_WRONG_CONTACT] = "Het contact %1 is ongeldig.",
        [PHRASE_WRONG_NAME] = "De naam van een lijst heeft 1 tot %1 tekens en mag niet AR zijn.",
        [PHRASE_WRONG_NAME_TAKEN] = "De lijst %1 bestaat al.",
        [PHRASE_WRONG_NO_LIST] = "De lijst %1 bestaat niet.",
        [PHRASE_WRONG_NO_CONTACT] = "%1 staat niet in de lijst.",
        [PHRASE_WRONG_LIST_FULL] = "Een lijst heeft hoogstens %1 contacten.",
        [PHRASE_WRONG_LISTS_FULL] = "Een lijn heeft hoogstens %1 lijsten.",
        [PHRASE_WRONG_BLOCKED_FULL] = "U kunt hoogstens %1 afzenders blokkeren.",
        [PHRASE_WRONG_LIST_EMPTY] = "De lijst heeft geen contacten.",
        [PHRASE_WRONG_COPIES] = "Er zijn te veel ontvangers voor zo'n lange tekst.",
        [PHRASE_WRONG_TRANSFER] =
            "Zo komen berichten bij u terug, of gaan ze langs te veel lijnen.",
        [PHRASE_WRONG_INCOMPLETE] = "Een deel van de opdracht ontbreekt.",
        [PHRASE_WRONG_LENGTH] = "De opdracht is te lang.",
        [PHRASE_WRONG_NOT_ALLOWED] = "Alleen uw aanbieder kan dit wijzigen.",
        [PHRASE_MAIL_SUBJECT] = "Sms van %1", [PHRASE_ANONYMOUS_MAIL_SUBJECT] = "Anonieme sms",
        [PHRASE_DAY] = "%1-%2", [PHRASE_FAX_CONTACT] = "fax %1",
        [PHRASE_PAGE_TITLE] = "Sms-bericht", [PHRASE_PAGE_FROM] = "Van", [PHRASE_PAGE_TO] = "Aan",
        [PHRASE_PAGE_DATE] = "Datum", [PHRASE_PAGE_ANONYMOUS] = "Anoniem",
        [PHRASE_PAGE_DAY] = "%1-%2-%3", [PHRASE_YDT_ACCEPTED] = "Bericht verzonden",
        [PHRASE_YDT_REFUSED] = "Verzenden mislukt", [PHRASE_YDT_SERVICES] = "Diensten",
        [PHRASE_YDT_MORE] = "Meer", [PHRASE_YDT_NO_SERVICE] = "Onbekende dienst",
    },
    .keywords = {
        [KEYWORD_BLOCK] = "blokkeer", [KEYWORD_UNBLOCK] = "deblokkeer",
        [KEYWORD_STATUS] = "status", [KEYWORD_SUSPEND] = "uit", [KEYWORD_RESUME] = "aan start",
        [KEYWORD_TRANSFER] = "doorsturen", [KEYWORD_FAX_TRANSFER] = "doorsturenfax",
        [KEYWORD_END_TRANSFER] = "doorsturenuit", [KEYWORD_ALL_ADS] = "reclame",
        [KEYWORD_OPERATOR_ADS] = "reclameaanbieder", [KEYWORD_NO_ADS] = "geenreclame",
        [KEYWORD_CREATE_LIST] = "maak", [KEYWORD_RENAME_LIST] = "hernoem",
        [KEYWORD_ADD] = "voegtoe", [KEYWORD_CHANGE] = "wijzig", [KEYWORD_REMOVE] = "verwijder",
        [KEYWORD_SHOW_LIST] = "toon", [KEYWORD_SHOW_LISTS] = "mijnlijsten",
        [KEYWORD_DELETE_LIST] = "wislijst", [KEYWORD_DELETE_LISTS] = "wismijnlijsten",
        [KEYWORD_LIST] = "lijst", [KEYWORD_MAIL] = "mail email", [KEYWORD_FAX] = "fax",
        [KEYWORD_HELP] = "hulp", [KEYWORD_REGISTER] = "aanmelden",
        [KEYWORD_DEREGISTER] = "afmelden", [KEYWORD_ALWAYS_SPEAK] = "voorlezen",
        [KEYWORD_FAX_CONTACT] = "fax", [KEYWORD_REPORT] = "rapport", [KEYWORD_BOX] = "postvak",
        [KEYWORD_YES] = "ja j waar", [KEYWORD_NO] = "nee n onwaar",
        [KEYWORD_OPT_OUT] = "stop afmelden", [KEYWORD_OPT_IN] = "start aanmelden",
        [KEYWORD_OPT_HELP] = "hulp",
    },
    .spoken = {
        [SAY_HELLO] = "Goedendag. U hebt een tekstbericht ontvangen. Ik lees het u voor.",
        [SAY_AGAIN] = "Ik herhaal.",
        [SAY_MENU] =
            "Toets 1 om te bevestigen. Toets 2 om het opnieuw te horen. Toets 9 als u deze "
            "oproepen niet meer wilt.",
        [SAY_THANKS] = "Dank u wel.",
        [SAY_NEXT] = "Volgend bericht.",
        [SAY_DECLINE_AGAIN] = "Toets nogmaals 9 als u deze oproepen nooit meer wilt.",
        [SAY_DECLINED] = "Begrepen. U krijgt deze oproepen niet meer.",
        [SAY_OPT_OUT] =
            "Toets 8 als u zulke berichten van deze afzender niet meer wilt.",
        [SAY_OPTED_OUT] =
            "Begrepen. Deze afzender stuurt u zulke berichten niet meer.",
        [SAY_GOODBYE] = "Tot ziens.",
        [SAY_NOT_ENROLLED] =
            "Uw lijn kon niet voor tekstberichten worden aangemeld, en uw bericht is niet "
            "verzonden. Neem contact op met uw aanbieder.",
        [SAY_ANONYMOUS] = "Anoniem bericht", [SAY_FROM_NUMBER] = "Bericht van %1",
        [SAY_FROM_NAME] = "Bericht van %1", [SAY_SENT] = ", verzonden op %1 %2 %3",
        [SAY_AT_TIME] = "om ", [SAY_HOUR] = "%1 uur", [SAY_MINUTES] = " %1",
        [SAY_FEW_MINUTES] = " %1", [SAY_CENTS] = " %1", [SAY_PLUS] = "plus ",
        [SAY_QUESTION] = "vraagteken", [SAY_NO_WORDS] = "geen tekst",
        [SAY_GAP] = ", deel ontbreekt,", [SAY_LINK] = "link,", [SAY_AND] = "en",
        [SAY_AT] = "apenstaartje", [SAY_ARROW] = ",", [SAY_AT_MOST] = "hoogstens",
        [SAY_AT_LEAST] = "minstens", [SAY_LESS] = "kleiner dan", [SAY_MORE] = "groter dan",
        [SAY_NUMBER] = "nummer", [SAY_DEGREES] = "graden", [SAY_SMILE] = "glimlach",
        [SAY_WINK] = "knipoog", [SAY_LAUGH] = "lachen", [SAY_SAD] = "verdrietig",
        [SAY_TEARS] = "huilen", [SAY_HEART] = "hart", [SAY_KISS] = "kus", [SAY_LOVE] = "verliefd",
        [SAY_THUMB] = "duim omhoog", [SAY_APPLAUSE] = "applaus", [SAY_HANDS] = "gevouwen handen",
        [SAY_PARTY] = "feest", [SAY_CAKE] = "verjaardagstaart", [SAY_WARNING] = "let op",
    },
    .currencies = {
        { "1 euro", "euro" }, { "1 dollar", "dollar" }, { "1 pond", "pond" }, { "1 yuan", "yuan" },
        { "1 frank", "frank" },
    },
    .months = {
        "januari", "februari", "maart", "april", "mei", "juni", "juli", "augustus", "september",
        "oktober", "november", "december",
    },
    .clock = { .separators = ":u", .suffixes = { " uur", "uur", "u" } },
    .numbers = { .thousands = ".", .group = 2, .last_group = 2 },
    .code_words = "code Code CODE wachtwoord",
    .abbreviations = (const struct abbreviation[]){
        { "aub", "alstublieft" }, { "bijv", "bijvoorbeeld" }, { "dhr", "de heer" },
        { "dr", "dokter" }, { "ff", "even" }, { "gr grtjs", "groetjes" }, { "idd", "inderdaad" },
        { "mevr mw", "mevrouw" }, { "mss", "misschien" }, { "mvg", "met vriendelijke groet" },
        { "nr", "nummer" }, { "tel", "telefoon" }, { "zsm", "zo snel mogelijk" }, { 0 },
    },
};
/* clang-format on */
