/* it.c - Italian. Model-written, and not reviewed by a native speaker. */
#include "gateway/locale/language.h"

/* clang-format off */
const struct language language_it = {
    .code = "it", .voice = "it",
    .written = {
        [PHRASE_R1_DELIVERED] =
            "Il suo SMS del %2 alle %3 per %1 è stato consegnato il %4 alle %5.",
        [PHRASE_R2_UNASSIGNED] =
            "Il suo SMS del %2 alle %3 non è stato consegnato: il numero %1 è inesistente o "
            "errato. Lo controlli e riprovi.",
        [PHRASE_R3_FAULT] =
            "Il suo SMS del %2 alle %3 per %1 non è stato consegnato per un guasto tecnico. "
            "Riprovi.",
        [PHRASE_R4_BUSY] =
            "Il suo SMS del %2 alle %3 per %1 non è stato consegnato: la linea è occupata.",
        [PHRASE_R5_FULL] =
            "Il suo SMS del %2 alle %3 per %1 non è stato consegnato: la memoria del destinatario "
            "è piena.",
        [PHRASE_R6_CANNOT_RECEIVE] =
            "Il suo SMS del %2 alle %3 per %1 non è stato consegnato: il destinatario non può "
            "ricevere SMS.",
        [PHRASE_R7_NOT_NOW] =
            "Il suo SMS del %2 alle %3 per %1 non è stato consegnato: al momento il destinatario "
            "non può ricevere SMS.",
        [PHRASE_R8_UNDELIVERABLE] =
            "Il suo SMS del %2 alle %3 per %1 non può essere consegnato a questo destinatario.",
        [PHRASE_R9_MALFORMED] =
            "Il suo SMS del %2 alle %3 non è stato inviato. Controlli il destinatario e la "
            "sintassi, e riprovi.",
        [PHRASE_HANDED_ON] =
            "Il suo SMS del %2 alle %3 è stato inoltrato alla rete di %1, che non lo ha "
            "confermato.",
        [PHRASE_REPLACED] =
            "Il suo SMS del %2 alle %3 per %1 è stato sostituito da uno più recente.",
        [PHRASE_BAD_TPDU] = "Messaggio rifiutato: formato errato (%1).",
        [PHRASE_NOT_SUBSCRIBED] = "Messaggio rifiutato: la sua linea non è iscritta al servizio.",
        [PHRASE_SYSTEM_FAILURE] = "Il servizio non è disponibile. Riprovi più tardi.",
        [PHRASE_BAD_DESTINATION] = "Messaggio rifiutato: il numero del destinatario non è valido.",
        [PHRASE_DUPLICATE] = "Abbiamo già ricevuto questo messaggio.",
        [PHRASE_REFUSED] = "Il servizio non può accettare questo messaggio.",
        [PHRASE_ACTIVE] = "Il suo servizio SMS è attivo.",
        [PHRASE_SUSPENDED] = "Il suo servizio SMS è sospeso. Invii ATTIVA per riattivarlo.",
        [PHRASE_TRANSFER] = "I suoi SMS vengono inoltrati a %1.",
        [PHRASE_NO_TRANSFER] = "I suoi SMS non vengono inoltrati.",
        [PHRASE_ALL_ADS] = "Accetta tutta la pubblicità.",
        [PHRASE_OPERATOR_ADS] = "Accetta solo la pubblicità dell'operatore.",
        [PHRASE_NO_ADS] = "Rifiuta tutta la pubblicità.",
        [PHRASE_NEEDS_CLIP] =
            "Le opzioni del servizio SMS richiedono l'identificativo del chiamante.",
        [PHRASE_LIST_CREATED] = "Lista %1 creata. Contatti: %2.",
        [PHRASE_LIST_CHANGED] = "Lista %1 modificata. Contatti: %2.",
        [PHRASE_LIST_CONTENT] = "Lista %1, contatti (%2):",
        [PHRASE_LIST_RENAMED] = "Lista %1 rinominata in %2.",
        [PHRASE_LIST_DELETED] = "Lista %1 eliminata.",
        [PHRASE_MORE] = " e altri %1",
        [PHRASE_LISTS] = "Le sue liste:",
        [PHRASE_NO_LISTS] = "Non ha nessuna lista.",
        [PHRASE_LISTS_DELETED] = "Tutte le sue liste sono state eliminate.",
        [PHRASE_REGISTERED] = "La sua linea è iscritta. Riceve gli SMS per iscritto.",
        [PHRASE_DEREGISTERED] =
            "La sua linea non è più iscritta. Invii ISCRIVI per iscriverla di nuovo.",
        [PHRASE_ALWAYS_SPOKEN] =
            "I suoi SMS vengono letti a voce. Invii ISCRIVI per riceverli per iscritto.",
        [PHRASE_BLOCKED] = "Mittenti bloccati: %1.",
        [PHRASE_NONE_BLOCKED] = "Nessun mittente è bloccato.",
        [PHRASE_HELP] =
            "STATO\nSOSPENDI\nATTIVA\nINOLTRA*numero\nSTOP INOLTRO\nNO PUBBLICITA\nPUBBLICITA\n"
            "VOCE\nNOTIFICA*numero#testo\nMAIL*indirizzo#testo\nFAX*numero#testo\n"
            "LISTA*nome#testo\nCREA*nome*contatti\nAGGIUNGI*nome*contatti\nTOGLI*nome*contatti\n"
            "VEDI*nome\nMIE LISTE\nELIMINA LISTA*nome\n"
            "BLOCCA*numero\nSBLOCCA*numero",
        [PHRASE_WRONG_KEYWORD] = "Comando sconosciuto. Invii AIUTO per vedere i comandi.",
        [PHRASE_WRONG_ARGUMENTS] = "Dopo il comando ci sono troppi o troppo pochi dati.",
        [PHRASE_WRONG_NO_TEXT] = "Manca il testo dopo il #.",
        [PHRASE_WRONG_TEXT] = "Questo comando non accetta né testo né notifica.",
        [PHRASE_WRONG_CONTACT] = "Il contatto %1 non è valido.",
        [PHRASE_WRONG_NAME] = "Il nome di una lista ha da 1 a %1 caratteri e non può essere AR.",
        [PHRASE_WRONG_NAME_TAKEN] = "La lista %1 esiste già.",
        [PHRASE_WRONG_NO_LIST] = "La lista %1 non esiste.",
        [PHRASE_WRONG_NO_CONTACT] = "%1 non è nella lista.",
        [PHRASE_WRONG_LIST_FULL] = "Una lista contiene al massimo %1 contatti.",
        [PHRASE_WRONG_LISTS_FULL] = "Una linea ha al massimo %1 liste.",
        [PHRASE_WRONG_BLOCKED_FULL] = "Può bloccare al massimo %1 mittenti.",
        [PHRASE_WRONG_LIST_EMPTY] = "La lista non ha contatti.",
        [PHRASE_WRONG_COPIES] = "Ci sono troppi destinatari per un testo così lungo.",
        [PHRASE_WRONG_TRANSFER] =
            "Questo inoltro tornerebbe alla sua linea o passerebbe per troppe linee.",
        [PHRASE_WRONG_INCOMPLETE] = "Manca una parte del comando.",
        [PHRASE_WRONG_LENGTH] = "Il comando è troppo lungo.",
        [PHRASE_WRONG_NOT_ALLOWED] = "Solo il suo operatore può fare questa modifica.",
        [PHRASE_MAIL_SUBJECT] = "SMS da %1", [PHRASE_ANONYMOUS_MAIL_SUBJECT] = "SMS anonimo",
        [PHRASE_DAY] = "%1/%2", [PHRASE_FAX_CONTACT] = "fax %1",
        [PHRASE_PAGE_TITLE] = "Messaggio SMS", [PHRASE_PAGE_FROM] = "Da", [PHRASE_PAGE_TO] = "A",
        [PHRASE_PAGE_DATE] = "Data", [PHRASE_PAGE_ANONYMOUS] = "Anonimo",
        [PHRASE_PAGE_DAY] = "%1/%2/%3", [PHRASE_YDT_ACCEPTED] = "Messaggio inviato",
        [PHRASE_YDT_REFUSED] = "Invio non riuscito", [PHRASE_YDT_SERVICES] = "Servizi",
        [PHRASE_YDT_MORE] = "Altro", [PHRASE_YDT_NO_SERVICE] = "Servizio inesistente",
    },
    .keywords = {
        [KEYWORD_BLOCK] = "blocca", [KEYWORD_UNBLOCK] = "sblocca",
        [KEYWORD_STATUS] = "stato", [KEYWORD_SUSPEND] = "sospendi",
        [KEYWORD_RESUME] = "attiva riprendi", [KEYWORD_TRANSFER] = "inoltra inoltro",
        [KEYWORD_FAX_TRANSFER] = "inoltrafax", [KEYWORD_END_TRANSFER] = "stopinoltro",
        [KEYWORD_ALL_ADS] = "pubblicita", [KEYWORD_OPERATOR_ADS] = "pubblicitaoperatore",
        [KEYWORD_NO_ADS] = "nopubblicita", [KEYWORD_CREATE_LIST] = "crea",
        [KEYWORD_RENAME_LIST] = "rinomina", [KEYWORD_ADD] = "aggiungi",
        [KEYWORD_CHANGE] = "modifica", [KEYWORD_REMOVE] = "togli", [KEYWORD_SHOW_LIST] = "vedi",
        [KEYWORD_SHOW_LISTS] = "mieliste lemieliste", [KEYWORD_DELETE_LIST] = "eliminalista",
        [KEYWORD_DELETE_LISTS] = "eliminaliste", [KEYWORD_LIST] = "lista",
        [KEYWORD_MAIL] = "mail email", [KEYWORD_FAX] = "fax", [KEYWORD_HELP] = "aiuto",
        [KEYWORD_REGISTER] = "iscrivi", [KEYWORD_DEREGISTER] = "disiscrivi",
        [KEYWORD_ALWAYS_SPEAK] = "voce", [KEYWORD_FAX_CONTACT] = "fax",
        [KEYWORD_REPORT] = "notifica", [KEYWORD_BOX] = "casella", [KEYWORD_YES] = "si s vero",
        [KEYWORD_NO] = "no n falso", [KEYWORD_OPT_OUT] = "stop disiscrivi",
        [KEYWORD_OPT_IN] = "start iscrivi", [KEYWORD_OPT_HELP] = "aiuto",
    },
    .spoken = {
        [SAY_HELLO] = "Buongiorno. Ha ricevuto un messaggio di testo. Ora glielo leggo.",
        [SAY_AGAIN] = "Ripeto.",
        [SAY_MENU] =
            "Per confermare, prema 1. Per riascoltare, prema 2. Per non ricevere più queste "
            "chiamate, prema 9.",
        [SAY_THANKS] = "Grazie.",
        [SAY_NEXT] = "Messaggio successivo.",
        [SAY_DECLINE_AGAIN] = "Per non ricevere mai più queste chiamate, prema di nuovo 9.",
        [SAY_DECLINED] = "Va bene. Non riceverà più queste chiamate.",
        [SAY_OPT_OUT] =
            "Per non ricevere più messaggi simili da questo mittente, prema 8.",
        [SAY_OPTED_OUT] =
            "Va bene. Questo mittente non le invierà più messaggi simili.",
        [SAY_GOODBYE] = "Arrivederci.",
        [SAY_NOT_ENROLLED] =
            "Non è stato possibile iscrivere la sua linea al servizio di messaggi di testo, e il "
            "suo messaggio non è stato inviato. Contatti il suo operatore.",
        [SAY_ANONYMOUS] = "Messaggio anonimo", [SAY_FROM_NUMBER] = "Messaggio dal numero %1",
        [SAY_FROM_NAME] = "Messaggio da %1", [SAY_SENT] = ", inviato il giorno %1 %2 %3",
        [SAY_AT_TIME] = "alle ", [SAY_HOUR] = "%1", [SAY_MINUTES] = " e %1",
        [SAY_FEW_MINUTES] = " e %1", [SAY_CENTS] = " e %1", [SAY_PLUS] = "più ",
        [SAY_QUESTION] = "punto interrogativo", [SAY_NO_WORDS] = "nessun testo",
        [SAY_GAP] = ", parte mancante,", [SAY_LINK] = "link,", [SAY_AND] = "e",
        [SAY_AT] = "chiocciola", [SAY_ARROW] = ",", [SAY_AT_MOST] = "al massimo",
        [SAY_AT_LEAST] = "almeno", [SAY_LESS] = "minore di", [SAY_MORE] = "maggiore di",
        [SAY_NUMBER] = "numero", [SAY_DEGREES] = "gradi", [SAY_SMILE] = "sorriso",
        [SAY_WINK] = "occhiolino", [SAY_LAUGH] = "risata", [SAY_SAD] = "triste",
        [SAY_TEARS] = "pianto", [SAY_HEART] = "cuore", [SAY_KISS] = "bacio", [SAY_LOVE] = "adoro",
        [SAY_THUMB] = "pollice in su", [SAY_APPLAUSE] = "applausi", [SAY_HANDS] = "mani giunte",
        [SAY_PARTY] = "festa", [SAY_CAKE] = "torta di compleanno", [SAY_WARNING] = "attenzione",
    },
    .currencies = {
        { "un euro", "euro" }, { "un dollaro", "dollari" }, { "una sterlina", "sterline" },
        { "uno yuan", "yuan" }, { "un franco", "franchi" },
    },
    .months = {
        "gennaio", "febbraio", "marzo", "aprile", "maggio", "giugno", "luglio", "agosto",
        "settembre", "ottobre", "novembre", "dicembre",
    },
    .days = { [1] = "primo" },
    .clock = { .separators = ":", .hours = { [1] = "una" }, .at_one = "all'" },
    .numbers = { .thousands = ".", .group = 3, .last_group = 4,
                 .bare_starts = "3", .bare_digits = 10 },
    .code_words = "codice Codice CODICE",
    .abbreviations = (const struct abbreviation[]){
        { "cmq", "comunque" }, { "dott", "dottor" }, { "grz", "grazie" }, { "msg", "messaggio" },
        { "nn", "non" }, { "qlc qlcs", "qualcosa" }, { "qnd", "quando" }, { "sig", "signor" },
        { "tel", "telefono" }, { "tvb", "ti voglio bene" }, { "xché xche xke", "perché" },
        { "xò", "però" }, { 0 },
    },
};
/* clang-format on */
