#include "gateway/locale/spoken/lexicon.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/memory.h"

struct entry {
    const char *written; /* forms, separated by spaces; a longer one before its own start */
    const char *said[SPOKEN_LANGUAGE_COUNT];
};

/* clang-format off */
static const struct entry signs[] = {
    { "[…]", { ", passage manquant,", ", part missing,", "，部分内容缺失，" } },
    { "https:// http://", { "lien,", "link,", "链接，" } },
    { "&", { "et", "and", "和" } },
    { "@", { "arobase", "at", "at" } },
    { "-> => →", { ",", ",", "，" } },
    { "<= ≤", { "au plus", "at most", "小于等于" } },
    { ">= ≥", { "au moins", "at least", "大于等于" } },
    { "<", { "inférieur à", "less than", "小于" } },
    { ">", { "supérieur à", "more than", "大于" } },
    { "n° N°", { "numéro", "number", "号码" } },
    { "°C ℃", { "degrés", "degrees", "摄氏度" } },
};

/* Other emoji are left to the engine; espeak-ng knows their Unicode names. */
static const struct entry pictures[] = {
    { ":-) :) 🙂 😊 ☺ 😀 😃 😄 😁", { "sourire", "smile", "微笑" } },
    { ";-) ;) 😉", { "clin d'œil", "wink", "眨眼" } },
    { ":-D :D 😂 🤣 😆", { "rire", "laughing", "大笑" } },
    { ":-( :( 🙁 ☹ 😞 😔", { "triste", "sad", "难过" } },
    { ":'( 😢 😭", { "en pleurs", "crying", "哭泣" } },
    { "<3 ❤ ♥ 💕 💖 💙 💚 💜", { "cœur", "heart", "爱心" } },
    { "😘 😚 💋", { "bisou", "kiss", "亲吻" } },
    { "😍 🥰", { "j'adore", "love it", "喜欢" } },
    { "👍", { "pouce levé", "thumbs up", "点赞" } },
    { "👏", { "applaudissements", "applause", "鼓掌" } },
    { "🙏", { "mains jointes", "folded hands", "双手合十" } },
    { "🎉 🥳", { "fête", "celebration", "庆祝" } },
    { "🎂", { "gâteau d'anniversaire", "birthday cake", "生日蛋糕" } },
    { "⚠", { "attention", "warning", "注意" } },
};

static const struct entry currencies[] = {
    { "€ EUR euros euro", { "euros", "euros", "欧元" } },
    { "$ USD", { "dollars", "dollars", "美元" } },
    { "£ GBP", { "livres", "pounds", "英镑" } },
    { "¥ ￥ CNY RMB 元", { "yuans", "yuan", "元" } },
    { "CHF", { "francs", "francs", "瑞士法郎" } },
};

static const struct entry abbreviations[] = {
    { "a+", { "à plus" } },
    { "ajd auj", { "aujourd'hui" } },
    { "bcp", { "beaucoup" } },
    { "biz", { "bises" } },
    { "bjr", { "bonjour" } },
    { "bsr", { "bonsoir" } },
    { "cad càd", { "c'est-à-dire" } },
    { "cdt cdlt", { "cordialement" } },
    { "dac", { "d'accord" } },
    { "dr", { "docteur", "doctor" } },
    { "dsl", { "désolé" } },
    { "jsp", { "je ne sais pas" } },
    { "jtm", { "je t'aime" } },
    { "mdr ptdr", { "mort de rire" } },
    { "mme", { "madame" } },
    { "mr", { "monsieur", "mister" } },
    { "msg", { "message", "message" } },
    { "mtn", { "maintenant" } },
    { "pb", { "problème" } },
    { "pcq", { "parce que" } },
    { "pk pq", { "pourquoi" } },
    { "qd", { "quand" } },
    { "qqch", { "quelque chose" } },
    { "qqn", { "quelqu'un" } },
    { "rdv", { "rendez-vous" } },
    { "slt", { "salut" } },
    { "stp", { "s'il te plaît" } },
    { "svp", { "s'il vous plaît" } },
    { "tjs tjrs", { "toujours" } },
    { "tkt", { "ne t'inquiète pas" } },
    { "tél", { "téléphone" } },
    { "2m1", { "demain" } },
    { "appt", { NULL, "appointment" } },
    { "asap", { "dès que possible", "as soon as possible" } },
    { "b4", { NULL, "before" } },
    { "brb", { NULL, "be right back" } },
    { "btw", { NULL, "by the way" } },
    { "cu cya", { NULL, "see you" } },
    { "fyi", { NULL, "for your information" } },
    { "gr8", { NULL, "great" } },
    { "idk", { NULL, "I don't know" } },
    { "l8r", { NULL, "later" } },
    { "lol", { NULL, "laughing out loud" } },
    { "np", { NULL, "no problem" } },
    { "omw", { NULL, "on my way" } },
    { "pls plz", { NULL, "please" } },
    { "thx", { NULL, "thanks", "谢谢" } },
    { "tmrw 2moro", { NULL, "tomorrow" } },
    { "2day", { NULL, "today" } },
    { "2nite", { NULL, "tonight" } },
    { "3q", { NULL, NULL, "谢谢" } },
};
/* clang-format on */

typedef bool match_fn(const char *form, size_t len, struct reader text);

/* "EUR" does not start "EUROPE", nor "<3" "<30". */
static bool starts_with_form(const char *form, size_t len, struct reader text)
{
    return len <= text.left && memcmp(form, text.next, len) == 0 &&
           !(len < text.left && isalnum((unsigned char)form[len - 1]) &&
             (isalpha(text.next[len]) || (isdigit(text.next[len]) && !isalpha((uint8_t)*form))));
}

static bool is_form(const char *form, size_t len, struct reader word)
{
    return len == word.left && strncasecmp(form, (const char *)word.next, len) == 0;
}

static const char *look_up(const struct entry *table, size_t count, match_fn *matches,
                           enum spoken_language language, struct reader *text)
{
    for (const struct entry *entry = table; entry < table + count; entry++) {
        for (const char *form = entry->written; *form && entry->said[language];) {
            size_t len = strcspn(form, " ");
            if (matches(form, len, *text)) {
                *text = (struct reader){ text->next + len, text->left - len };
                return entry->said[language];
            }
            form += len + (form[len] == ' ');
        }
    }
    return NULL;
}

const char *lexicon_sign(enum spoken_language language, struct reader *text)
{
    return look_up(signs, COUNT_OF(signs), starts_with_form, language, text);
}

const char *lexicon_picture(enum spoken_language language, struct reader *text)
{
    return look_up(pictures, COUNT_OF(pictures), starts_with_form, language, text);
}

const char *lexicon_currency(enum spoken_language language, struct reader *text)
{
    return look_up(currencies, COUNT_OF(currencies), starts_with_form, language, text);
}

const char *lexicon_abbreviation(enum spoken_language language, struct reader word)
{
    return look_up(abbreviations, COUNT_OF(abbreviations), is_form, language, &word);
}
