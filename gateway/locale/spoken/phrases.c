#include "gateway/locale/spoken/phrases.h"

#include "gateway/base/text.h"

static const char *const phrases[SAY_COUNT][SPOKEN_LANGUAGE_COUNT] = {
    /* clang-format off */
    [SAY_HELLO] = {
        "Bonjour. Vous avez reçu un message écrit. Je vais vous le lire.",
        "Hello. You have received a text message. I will read it to you.",
        "您好。您收到了短信，现在为您朗读。" },
    [SAY_AGAIN] = { "Je répète.", "Once again.", "再读一遍。" },
    [SAY_MENU] = {
        "Pour confirmer, tapez 1. Pour réécouter, tapez 2. "
        "Pour ne plus recevoir ces appels, tapez 9.",
        "To confirm, press 1. To hear it again, press 2. To stop these calls, press 9.",
        "确认请按一。再听一遍请按二。不再接收此类电话，请按九。" },
    [SAY_THANKS] = { "Merci.", "Thank you.", "谢谢。" },
    [SAY_NEXT] = { "Message suivant.", "Next message.", "下一条短信。" },
    [SAY_DECLINE_AGAIN] = {
        "Pour ne plus jamais recevoir ces appels, tapez encore 9.",
        "To stop these calls for good, press 9 again.",
        "如果确定不再接收此类电话，请再按一次九。" },
    [SAY_DECLINED] = {
        "C'est noté. Vous ne recevrez plus ces appels.",
        "Understood. You will get no more of these calls.",
        "好的。您不会再收到此类电话。" },
    [SAY_GOODBYE] = { "Au revoir.", "Goodbye.", "再见。" },
    [SAY_NOT_ENROLLED] = {
        "Votre ligne n'a pas pu être inscrite au service de messages écrits, et votre message "
        "n'est pas parti. Merci de contacter votre opérateur.",
        "Your line could not be enrolled in the text message service, and your message was not "
        "sent. Please contact your operator.",
        "您的电话未能开通短信服务，短信没有发出。请联系您的运营商。" },
    /* clang-format on */
};

enum spoken_language spoken_language(const char *code)
{
    if (text_equal(code, "fr"))
        return SPOKEN_FRENCH;
    return text_equal(code, "zh") ? SPOKEN_MANDARIN : SPOKEN_ENGLISH;
}

const char *spoken_phrase(enum spoken_language language, enum spoken_phrase phrase)
{
    return phrases[phrase][language];
}
