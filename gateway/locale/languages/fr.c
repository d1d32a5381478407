/* fr.c - French. STI 27 prescribes the reports R-1 to R-9 (2.3) and the keywords (2.1, 2.2). */
#include "gateway/locale/language.h"

/* clang-format off */
const struct language language_fr = {
    .code = "fr", .voice = "fr",
    .written = {
        [PHRASE_R1_DELIVERED] =
            "AR %1 : %4. Votre mini message du %2 à %3 est arrivé chez le destinataire à %5.",
        [PHRASE_R2_UNASSIGNED] =
            "Echec de votre message du %2 à %3. Le %1 est inexistant ou mal décrit. "
            "Merci de vérifier ses coordonnées avant de recommencer.",
        [PHRASE_R3_FAULT] =
            "Echec vers %1. Suite à un incident technique, votre mini message du %2 à %3 "
            "n'a pu être transmis. Merci de recommencer.",
        [PHRASE_R4_BUSY] =
            "Echec vers %1. La ligne de ce correspondant est occupée. "
            "Votre mini message du %2 à %3 n'a pas été transmis.",
        [PHRASE_R5_FULL] =
            "Echec vers %1. La boîte mini message de ce correspondant est pleine. "
            "Votre mini message du %2 à %3 n'a pas été livré.",
        [PHRASE_R6_CANNOT_RECEIVE] =
            "Echec vers %1. Ce correspondant ne peut pas recevoir de mini message. "
            "Votre message du %2 à %3 n'a pas été transmis.",
        [PHRASE_R7_NOT_NOW] =
            "Echec vers %1. Ce correspondant ne peut pas recevoir de mini message pour le moment. "
            "Votre message du %2 à %3 n'a pas été livré.",
        [PHRASE_R8_UNDELIVERABLE] =
            "Echec vers %1. Votre mini message du %2 à %3 ne peut être livré à ce correspondant.",
        [PHRASE_R9_MALFORMED] =
            "Echec de l'envoi. Votre mini message du %2 à %3 n'a pu être transmis. "
            "Merci de vérifier le destinataire ou la syntaxe du message avant de recommencer.",
        [PHRASE_HANDED_ON] =
            "Votre mini message du %2 à %3 a été transmis au réseau de %1, sans confirmation.",
        [PHRASE_REPLACED] =
            "Votre mini message du %2 à %3 vers %1 a été remplacé par un plus récent.",
        [PHRASE_BAD_TPDU] = "Message refusé : format incorrect (%1).",
        [PHRASE_NOT_SUBSCRIBED] = "Message refusé : votre ligne n'est pas inscrite au service.",
        [PHRASE_SYSTEM_FAILURE] = "Le service est indisponible. Merci de recommencer plus tard.",
        [PHRASE_BAD_DESTINATION] = "Message refusé : le numéro du destinataire n'est pas valide.",
        [PHRASE_DUPLICATE] = "Ce message a déjà été enregistré.",
        [PHRASE_REFUSED] = "Le service ne peut pas accepter ce message.",
        [PHRASE_ACTIVE] = "Votre service SMS est actif.",
        [PHRASE_SUSPENDED] = "Votre service SMS est suspendu. Envoyez REPRISE pour le rétablir.",
        [PHRASE_TRANSFER] = "Transfert en cours vers %1.",
        [PHRASE_NO_TRANSFER] = "Aucun transfert en cours.",
        [PHRASE_ALL_ADS] = "Toutes les publicités sont acceptées.",
        [PHRASE_OPERATOR_ADS] = "Seules les publicités de l'opérateur sont acceptées.",
        [PHRASE_NO_ADS] = "Toutes les publicités sont refusées.",
        [PHRASE_NEEDS_CLIP] = "Les options du service SMS demandent la présentation du numéro.",
        [PHRASE_LIST_CREATED] = "Liste %1 créée : %2 contact(s).",
        [PHRASE_LIST_CHANGED] = "Liste %1 modifiée : %2 contact(s).",
        [PHRASE_LIST_CONTENT] = "Liste %1, %2 contact(s) :",
        [PHRASE_LIST_RENAMED] = "Liste %1 renommée en %2.",
        [PHRASE_LIST_DELETED] = "Liste %1 supprimée.",
        [PHRASE_MORE] = " et %1 autre(s)",
        [PHRASE_LISTS] = "Vos listes :",
        [PHRASE_NO_LISTS] = "Vous n'avez aucune liste.",
        [PHRASE_LISTS_DELETED] = "Toutes vos listes sont supprimées.",
        [PHRASE_REGISTERED] = "Votre ligne est inscrite. Vos SMS arrivent par écrit.",
        [PHRASE_DEREGISTERED] =
            "Votre ligne n'est plus inscrite. Envoyez INSCRIPTION pour la réinscrire.",
        [PHRASE_ALWAYS_SPOKEN] =
            "Vos SMS vous sont lus. Envoyez INSCRIPTION pour les recevoir par écrit.",
        [PHRASE_BLOCKED] = "Expéditeurs bloqués : %1.",
        [PHRASE_NONE_BLOCKED] = "Aucun expéditeur n'est bloqué.",
        [PHRASE_HELP] =
            "ETAT SMS\nSTOP\nREPRISE\nTRANSFERT*numéro\nSTOP TRANSFERT\nSANS PUB\nPUB\nVOCAL\n"
            "AR*numéro#texte\nMAIL*adresse#texte\nFAX*numéro#texte\nLISTE*nom#texte\n"
            "CREER*nom*contacts\nAJOUT*nom*contacts\nSUPPR*nom*contacts\nVOIR*nom\nMES LISTES\n"
            "SUPPR LISTE*nom\n"
            "BLOQUER*numéro\nDEBLOQUER*numéro",
        [PHRASE_WRONG_KEYWORD] = "Commande inconnue. Envoyez AIDE pour voir les commandes.",
        [PHRASE_WRONG_ARGUMENTS] = "Il y a trop ou trop peu d'éléments après le mot-clé.",
        [PHRASE_WRONG_NO_TEXT] = "Il manque le texte après le #.",
        [PHRASE_WRONG_TEXT] = "Cette commande ne prend ni texte ni AR.",
        [PHRASE_WRONG_CONTACT] = "Le contact %1 n'est pas valide.",
        [PHRASE_WRONG_NAME] = "Le nom d'une liste a 1 à %1 caractères, et ne peut pas être AR.",
        [PHRASE_WRONG_NAME_TAKEN] = "La liste %1 existe déjà.",
        [PHRASE_WRONG_NO_LIST] = "La liste %1 n'existe pas.",
        [PHRASE_WRONG_NO_CONTACT] = "%1 n'est pas dans la liste.",
        [PHRASE_WRONG_LIST_FULL] = "Une liste a au plus %1 contacts.",
        [PHRASE_WRONG_LISTS_FULL] = "Une ligne a au plus %1 listes.",
        [PHRASE_WRONG_BLOCKED_FULL] = "Une ligne bloque au plus %1 expéditeurs.",
        [PHRASE_WRONG_LIST_EMPTY] = "Il n'y a aucun contact dans la liste.",
        [PHRASE_WRONG_COPIES] = "Il y a trop de destinataires pour un texte de cette longueur.",
        [PHRASE_WRONG_TRANSFER] =
            "Ce transfert est impossible : il reviendrait à votre ligne, ou la chaîne serait trop "
            "longue.",
        [PHRASE_WRONG_INCOMPLETE] = "Une partie de la commande manque.",
        [PHRASE_WRONG_LENGTH] = "La commande est trop longue.",
        [PHRASE_WRONG_NOT_ALLOWED] = "Seul votre opérateur peut faire ce changement.",
        [PHRASE_MAIL_SUBJECT] = "SMS de %1",
        [PHRASE_ANONYMOUS_MAIL_SUBJECT] = "SMS anonyme",
        [PHRASE_DAY] = "%1/%2", [PHRASE_FAX_CONTACT] = "fax %1",
        [PHRASE_PAGE_TITLE] = "Message SMS", [PHRASE_PAGE_FROM] = "De", [PHRASE_PAGE_TO] = "Pour",
        [PHRASE_PAGE_DATE] = "Date", [PHRASE_PAGE_ANONYMOUS] = "Anonyme",
        [PHRASE_PAGE_DAY] = "%1/%2/%3",
        [PHRASE_YDT_ACCEPTED] = "Message envoyé", [PHRASE_YDT_REFUSED] = "Echec de l'envoi",
        [PHRASE_YDT_SERVICES] = "Services", [PHRASE_YDT_MORE] = "Suite",
        [PHRASE_YDT_NO_SERVICE] = "Service inconnu",
    },
    .keywords = {
        [KEYWORD_BLOCK] = "bloquer", [KEYWORD_UNBLOCK] = "debloquer",
        [KEYWORD_STATUS] = "etatsms esms", [KEYWORD_SUSPEND] = "stop off",
        [KEYWORD_RESUME] = "reprise on", [KEYWORD_TRANSFER] = "transfert t",
        [KEYWORD_FAX_TRANSFER] = "tf", [KEYWORD_END_TRANSFER] = "stoptransfert toff",
        [KEYWORD_ALL_ADS] = "pub", [KEYWORD_OPERATOR_ADS] = "pubft", [KEYWORD_NO_ADS] = "sanspub",
        [KEYWORD_CREATE_LIST] = "creer cl", [KEYWORD_RENAME_LIST] = "nom nl",
        [KEYWORD_ADD] = "ajout al", [KEYWORD_CHANGE] = "modif ml", [KEYWORD_REMOVE] = "suppr s",
        [KEYWORD_SHOW_LIST] = "voir vl", [KEYWORD_SHOW_LISTS] = "meslistes vtl",
        [KEYWORD_DELETE_LIST] = "supprliste sl", [KEYWORD_DELETE_LISTS] = "supprmeslistes stl",
        [KEYWORD_LIST] = "liste", [KEYWORD_MAIL] = "mail", [KEYWORD_FAX] = "fax",
        [KEYWORD_HELP] = "aide help", [KEYWORD_REGISTER] = "inscription",
        [KEYWORD_DEREGISTER] = "desinscription", [KEYWORD_ALWAYS_SPEAK] = "vocal",
        [KEYWORD_FAX_CONTACT] = "fax f", [KEYWORD_REPORT] = "ar", [KEYWORD_BOX] = "perso",
        [KEYWORD_YES] = "oui o vrai", [KEYWORD_NO] = "non n faux",
        [KEYWORD_OPT_OUT] = "stop stopsms arret desabonner", [KEYWORD_OPT_IN] = "start reprise",
        [KEYWORD_OPT_HELP] = "aide contact",
    },
    .spoken = {
        [SAY_HELLO] = "Bonjour. Vous avez reçu un message écrit. Je vais vous le lire.",
        [SAY_AGAIN] = "Je répète.",
        [SAY_MENU] =
            "Pour confirmer, tapez 1. Pour réécouter, tapez 2. "
            "Pour ne plus recevoir ces appels, tapez 9.",
        [SAY_THANKS] = "Merci.",
        [SAY_NEXT] = "Message suivant.",
        [SAY_DECLINE_AGAIN] = "Pour ne plus jamais recevoir ces appels, tapez encore 9.",
        [SAY_DECLINED] = "C'est noté. Vous ne recevrez plus ces appels.",
        [SAY_OPT_OUT] =
            "Pour ne plus recevoir de tels messages de cet expéditeur, tapez 8.",
        [SAY_OPTED_OUT] =
            "C'est noté. Cet expéditeur ne vous enverra plus de tels messages.",
        [SAY_GOODBYE] = "Au revoir.",
        [SAY_NOT_ENROLLED] =
            "Votre ligne n'a pas pu être inscrite au service de messages écrits, et votre message "
            "n'est pas parti. Merci de contacter votre opérateur.",
        [SAY_ANONYMOUS] = "Message anonyme", [SAY_FROM_NUMBER] = "Message du %1",
        [SAY_FROM_NAME] = "Message de %1", [SAY_SENT] = ", envoyé le %1 %2 %3",
        [SAY_AT_TIME] = "à ", [SAY_HOUR] = "%1 heures", [SAY_MINUTES] = " %1",
        [SAY_FEW_MINUTES] = " %1", [SAY_CENTS] = " %1", [SAY_PLUS] = "plus ",
        [SAY_QUESTION] = "point d'interrogation", [SAY_NO_WORDS] = "pas de texte",
        [SAY_GAP] = ", passage manquant,", [SAY_LINK] = "lien,", [SAY_AND] = "et",
        [SAY_AT] = "arobase", [SAY_ARROW] = ",", [SAY_AT_MOST] = "au plus",
        [SAY_AT_LEAST] = "au moins", [SAY_LESS] = "inférieur à", [SAY_MORE] = "supérieur à",
        [SAY_NUMBER] = "numéro", [SAY_DEGREES] = "degrés", [SAY_SMILE] = "sourire",
        [SAY_WINK] = "clin d'œil", [SAY_LAUGH] = "rire", [SAY_SAD] = "triste",
        [SAY_TEARS] = "en pleurs", [SAY_HEART] = "cœur", [SAY_KISS] = "bisou",
        [SAY_LOVE] = "j'adore", [SAY_THUMB] = "pouce levé", [SAY_APPLAUSE] = "applaudissements",
        [SAY_HANDS] = "mains jointes", [SAY_PARTY] = "fête", [SAY_CAKE] = "gâteau d'anniversaire",
        [SAY_WARNING] = "attention",
    },
    .currencies = {
        { "1 euro", "euros" }, { "1 dollar", "dollars" }, { "1 livre", "livres" },
        { "1 yuan", "yuans" }, { "1 franc", "francs" },
    },
    .months = {
        "janvier", "février", "mars", "avril", "mai", "juin", "juillet", "août", "septembre",
        "octobre", "novembre", "décembre",
    },
    .days = { [1] = "1er" },
    .clock = { .separators = ":hH", .suffixes = { "h", "H" },
               .hours = { [1] = "une heure", [21] = "vingt et une heures" } },
    .numbers = { .thousands = " .", .group = 2, .last_group = 2 },
    .code_words = "code Code CODE",
    .abbreviations = (const struct abbreviation[]){
        { "a+", "à plus" }, { "ajd auj", "aujourd'hui" }, { "bcp", "beaucoup" }, { "biz", "bises" },
        { "bjr", "bonjour" }, { "bsr", "bonsoir" }, { "cad càd", "c'est-à-dire" },
        { "cdt cdlt", "cordialement" }, { "dac", "d'accord" }, { "dr", "docteur" },
        { "dsl", "désolé" }, { "jsp", "je ne sais pas" }, { "jtm", "je t'aime" },
        { "mdr ptdr", "mort de rire" }, { "mme", "madame" }, { "mr", "monsieur" },
        { "msg", "message" }, { "mtn", "maintenant" }, { "pb", "problème" }, { "pcq", "parce que" },
        { "pk pq", "pourquoi" }, { "qd", "quand" }, { "qqch", "quelque chose" },
        { "qqn", "quelqu'un" }, { "rdv", "rendez-vous" }, { "slt", "salut" },
        { "stp", "s'il te plaît" }, { "svp", "s'il vous plaît" }, { "tjs tjrs", "toujours" },
        { "tkt", "ne t'inquiète pas" }, { "tél", "téléphone" }, { "2m1", "demain" },
        { "asap", "dès que possible" }, { 0 },
    },
};
/* clang-format on */
