#include "gateway/locale/catalogue.h"

#include "gateway/base/text.h"
#include "gateway/sms/tpdu.h"

/* %1 to %5 stand for the values. The French of is prescribed by STI 27 2.3. */
static const struct {
    const char *french, *english;
} phrases[PHRASE_COUNT] = {
    /* clang-format off */
    [PHRASE_R1_DELIVERED] = {
        "AR %1 : %4. Votre mini message du %2 à %3 est arrivé chez le destinataire à %5.",
        "Receipt from %1: %4. Your text of %2 at %3 was delivered at %5." },
    [PHRASE_R2_UNASSIGNED] = {
        "Echec de votre message du %2 à %3. Le %1 est inexistant ou mal décrit. "
        "Merci de vérifier ses coordonnées avant de recommencer.",
        "Your text of %2 at %3 failed: %1 does not exist. Please check it and try again." },
    [PHRASE_R3_FAULT] = {
        "Echec vers %1. Suite à un incident technique, votre mini message du %2 à %3 "
        "n'a pu être transmis. Merci de recommencer.",
        "Your text of %2 at %3 to %1 failed because of a technical fault. Please try again." },
    [PHRASE_R4_BUSY] = {
        "Echec vers %1. La ligne de ce correspondant est occupée. "
        "Votre mini message du %2 à %3 n'a pas été transmis.",
        "Your text of %2 at %3 to %1 failed: the line is busy." },
    [PHRASE_R5_FULL] = {
        "Echec vers %1. La boîte mini message de ce correspondant est pleine. "
        "Votre mini message du %2 à %3 n'a pas été livré.",
        "Your text of %2 at %3 to %1 failed: the recipient's inbox is full." },
    [PHRASE_R6_CANNOT_RECEIVE] = {
        "Echec vers %1. Ce correspondant ne peut pas recevoir de mini message. "
        "Votre message du %2 à %3 n'a pas été transmis.",
        "Your text of %2 at %3 to %1 failed: the recipient cannot receive texts." },
    [PHRASE_R7_NOT_NOW] = {
        "Echec vers %1. Ce correspondant ne peut pas recevoir de mini message pour le moment. "
        "Votre message du %2 à %3 n'a pas été livré.",
        "Your text of %2 at %3 to %1 failed: the recipient cannot receive texts at present." },
    [PHRASE_R8_UNDELIVERABLE] = {
        "Echec vers %1. Votre mini message du %2 à %3 ne peut être livré à ce correspondant.",
        "Your text of %2 at %3 to %1 failed: it cannot be delivered to this recipient." },
    [PHRASE_R9_MALFORMED] = {
        "Echec de l'envoi. Votre mini message du %2 à %3 n'a pu être transmis. "
        "Merci de vérifier le destinataire ou la syntaxe du message avant de recommencer.",
        "Your text of %2 at %3 failed. Please check its recipient and its syntax, and try again." },
    [PHRASE_HANDED_ON] = {
        "Votre mini message du %2 à %3 a été transmis au réseau de %1, sans confirmation.",
        "Your text of %2 at %3 was passed to the network of %1, which did not confirm it." },
    [PHRASE_REPLACED] = {
        "Votre mini message du %2 à %3 vers %1 a été remplacé par un plus récent.",
        "Your text of %2 at %3 to %1 was replaced by a later one." },

    [PHRASE_BAD_TPDU] = { "Message refusé : format incorrect (%1).",
                          "Message refused: wrong format (%1)." },
    [PHRASE_NOT_SUBSCRIBED] = { "Message refusé : votre ligne n'est pas inscrite au service.",
                                "Message refused: your line is not subscribed to the service." },
    [PHRASE_SYSTEM_FAILURE] = { "Le service est indisponible. Merci de recommencer plus tard.",
                                "The service is unavailable. Please try again later." },
    [PHRASE_BAD_DESTINATION] = { "Message refusé : le numéro du destinataire n'est pas valide.",
                                 "Message refused: the recipient's number is not valid." },
    [PHRASE_DUPLICATE] = { "Ce message a déjà été enregistré.", "We already have this message." },
    [PHRASE_REFUSED] = { "Le service ne peut pas accepter ce message.",
                         "The service cannot accept this message." },

    [PHRASE_ACTIVE] = { "Votre service SMS est actif.", "Your text service is on." },
    [PHRASE_SUSPENDED] = { "Votre service SMS est suspendu. Envoyez REPRISE pour le rétablir.",
                           "Your text service is suspended. Send ON to resume it." },
    [PHRASE_TRANSFER] = { "Transfert en cours vers %1.", "Your texts are forwarded to %1." },
    [PHRASE_NO_TRANSFER] = { "Aucun transfert en cours.", "Your texts are not forwarded." },
    [PHRASE_ALL_ADS] = { "Toutes les publicités sont acceptées.", "You accept all advertising." },
    [PHRASE_OPERATOR_ADS] = { "Seules les publicités de l'opérateur sont acceptées.",
                              "You accept only the operator's advertising." },
    [PHRASE_NO_ADS] = { "Toutes les publicités sont refusées.", "You refuse all advertising." },
    [PHRASE_NEEDS_CLIP] = { "Les options du service SMS demandent la présentation du numéro.",
                            "The text service's options need caller ID on your line." },
    [PHRASE_LIST_CREATED] = { "Liste %1 créée : %2 contact(s).", "List %1 created: %2 contact(s)." },
    [PHRASE_LIST_CHANGED] = { "Liste %1 modifiée : %2 contact(s).",
                              "List %1 changed: %2 contact(s)." },
    [PHRASE_LIST_CONTENT] = { "Liste %1, %2 contact(s) :", "List %1, %2 contact(s):" },
    [PHRASE_LIST_RENAMED] = { "Liste %1 renommée en %2.", "List %1 renamed to %2." },
    [PHRASE_LIST_DELETED] = { "Liste %1 supprimée.", "List %1 deleted." },
    [PHRASE_MORE] = { " et %1 autre(s)", " and %1 more" },
    [PHRASE_LISTS] = { "Vos listes :", "Your lists:" },
    [PHRASE_NO_LISTS] = { "Vous n'avez aucune liste.", "You have no lists." },
    [PHRASE_LISTS_DELETED] = { "Toutes vos listes sont supprimées.", "All your lists are deleted." },

    [PHRASE_MAIL_SUBJECT] = { "SMS de %1", "Text from %1" },
    [PHRASE_ANONYMOUS_MAIL_SUBJECT] = { "SMS anonyme", "Anonymous text" },
    /* clang-format on */
};

void catalogue_write(struct writer *out, const char *language, enum phrase phrase,
                     struct phrase_values values)
{
    const char *next =
        text_equal(language, "fr") ? phrases[phrase].french : phrases[phrase].english;
    for (; *next; next++) {
        if (*next != '%') {
            writer_u8(out, (uint8_t)*next);
            continue;
        }
        const char *value = values.texts[*++next - '1'];
        writer_text(out, value ? value : "");
    }
}

enum phrase catalogue_refusal(uint8_t fcs)
{
    switch (fcs) {
    case FCS_BAD_TPDU:
        return PHRASE_BAD_TPDU;
    case FCS_NOT_SUBSCRIBED:
        return PHRASE_NOT_SUBSCRIBED;
    case FCS_SYSTEM_FAILURE:
        return PHRASE_SYSTEM_FAILURE;
    case FCS_BAD_DESTINATION:
        return PHRASE_BAD_DESTINATION;
    case FCS_DUPLICATE:
        return PHRASE_DUPLICATE;
    default:
        return PHRASE_REFUSED;
    }
}
