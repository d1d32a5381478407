/* zh.c - Chinese: simplified characters, spoken as Mandarin. */
#include "gateway/locale/language.h"

/* clang-format off */
const struct language language_zh = {
    .code = "zh", .voice = "cmn-latn-pinyin", .han = true,
    .written = {
        [PHRASE_PAGE_TITLE] = "短信", [PHRASE_PAGE_FROM] = "发件人", [PHRASE_PAGE_TO] = "收件人",
        [PHRASE_PAGE_DATE] = "日期", [PHRASE_PAGE_ANONYMOUS] = "匿名",
        [PHRASE_PAGE_DAY] = "%3-%2-%1",
        [PHRASE_YDT_ACCEPTED] = "发送成功", [PHRASE_YDT_REFUSED] = "发送失败",
        [PHRASE_YDT_SERVICES] = "业务菜单", [PHRASE_YDT_MORE] = "更多",
        [PHRASE_YDT_NO_SERVICE] = "无此业务",
    },
    .spoken = {
        [SAY_HELLO] = "您好。您收到了短信，现在为您朗读。",
        [SAY_AGAIN] = "再读一遍。",
        [SAY_MENU] = "确认请按一。再听一遍请按二。不再接收此类电话，请按九。",
        [SAY_THANKS] = "谢谢。",
        [SAY_NEXT] = "下一条短信。",
        [SAY_DECLINE_AGAIN] = "如果确定不再接收此类电话，请再按一次九。",
        [SAY_DECLINED] = "好的。您不会再收到此类电话。",
        [SAY_GOODBYE] = "再见。",
        [SAY_NOT_ENROLLED] = "您的电话未能开通短信服务，短信没有发出。请联系您的运营商。",
        [SAY_ANONYMOUS] = "匿名短信", [SAY_FROM_NUMBER] = "来自%1的短信",
        [SAY_FROM_NAME] = "来自%1的短信", [SAY_SENT] = "，发送于%2%1日%3", [SAY_AT_TIME] = "",
        [SAY_HOUR] = "%1点", [SAY_MINUTES] = "%1分", [SAY_FEW_MINUTES] = "%1分",
        [SAY_CENTS] = "点%1", [SAY_PLUS] = "加", [SAY_QUESTION] = "问号",
        [SAY_NO_WORDS] = "没有文字",
        [SAY_GAP] = "，部分内容缺失，", [SAY_LINK] = "链接，", [SAY_AND] = "和", [SAY_AT] = "at",
        [SAY_ARROW] = "，", [SAY_AT_MOST] = "小于等于", [SAY_AT_LEAST] = "大于等于",
        [SAY_LESS] = "小于", [SAY_MORE] = "大于", [SAY_NUMBER] = "号码", [SAY_DEGREES] = "摄氏度",
        [SAY_SMILE] = "微笑", [SAY_WINK] = "眨眼", [SAY_LAUGH] = "大笑", [SAY_SAD] = "难过",
        [SAY_TEARS] = "哭泣", [SAY_HEART] = "爱心", [SAY_KISS] = "亲吻", [SAY_LOVE] = "喜欢",
        [SAY_THUMB] = "点赞", [SAY_APPLAUSE] = "鼓掌", [SAY_HANDS] = "双手合十",
        [SAY_PARTY] = "庆祝", [SAY_CAKE] = "生日蛋糕", [SAY_WARNING] = "注意",
    },
    .currencies = {
        { "1欧元", "欧元" }, { "1美元", "美元" }, { "1英镑", "英镑" }, { "1元", "元" },
        { "1瑞士法郎", "瑞士法郎" },
    },
    .months = {
        "1月", "2月", "3月", "4月", "5月", "6月", "7月", "8月", "9月", "10月", "11月", "12月",
    },
    .clock = { .separators = ":hH", .hours = { [2] = "两点" } },
    .numbers = { .thousands = ",", .group = 4, .last_group = 4, .decimal_cents = true,
                 .digits = { "零", "一", "二", "三", "四", "五", "六", "七", "八", "九" },
                 .dialled_one = "幺", .bare_starts = "1", .bare_digits = 11 },
    .code_words = "码",
    .abbreviations = (const struct abbreviation[]){
        { "thx", "谢谢" }, { "3q", "谢谢" }, { 0 },
    },
};
/* clang-format on */
