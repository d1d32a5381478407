#include "gateway/locale/report_text.h"

#include "gateway/base/text.h"
#include "gateway/locale/catalogue.h"
#include "gateway/sms/body.h"

static enum phrase phrase_for(enum cause cause)
{
    switch (cause_info(cause)->tp_st) {
    case 0x00:
        return PHRASE_R1_DELIVERED;
    case 0x01:
        return PHRASE_HANDED_ON;
    case 0x02:
        return PHRASE_REPLACED;
    case 0x50:
        return cause == CAUSE_NOT_SUBSCRIBED ? PHRASE_R6_CANNOT_RECEIVE : PHRASE_R2_UNASSIGNED;
    case 0x70:
        return PHRASE_R3_FAULT;
    case 0x61:
        return PHRASE_R4_BUSY;
    case 0x60:
        return PHRASE_R5_FULL;
    case 0x43:
    case 0x46:
    case 0x62:
    case 0x72:
    case 0x74:
    case 0x76:
        return PHRASE_R7_NOT_NOW;
    case 0x75:
        return PHRASE_R9_MALFORMED;
    default:
        return PHRASE_R8_UNDELIVERABLE;
    }
}

void report_text_write(struct writer *out, const char *language, const struct report_facts *facts)
{
    struct moment sent = catalogue_moment(language, PHRASE_DAY, &facts->submitted);
    struct moment ended = catalogue_moment(language, PHRASE_DAY, &facts->discharged);
    char recipient[USER_DATA_SEPTETS_MAX];
    bool han = language_find(language)->han;
    size_t start = out->len;
    TEXT_COPY(recipient, facts->recipient);
    for (int kept = (int)strlen(recipient) - 4;; kept--) {
        out->len = start;
        CATALOGUE_WRITE(out, language, phrase_for(facts->cause), recipient, sent.day, sent.time,
                        ended.day, ended.time);
        if (kept < 0 || body_count_parts(writer_string(out) + start, out->len - start,
                                         &(struct body_options){ .transliterate = !han }) == 1)
            return;
        TEXT_FORMAT(recipient, "%.*s...", kept, facts->recipient);
    }
}
