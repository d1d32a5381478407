#include "gateway/locale/catalogue.h"

#include <time.h>

#include "gateway/base/calendar.h"
#include "gateway/base/text.h"
#include "gateway/sms/tpdu.h"

const char *catalogue_phrase(const char *language, enum phrase phrase)
{
    return language_find(language)->written[phrase];
}

const char *catalogue_for_display(const char *language, bool shows_han)
{
    return language_find(language)->han && !shows_han ? language_en.code : language;
}

struct moment catalogue_moment(const char *language, enum phrase form, const struct timestamp *at)
{
    struct moment moment = { 0 };
    char day[4], month[4], year[12];
    struct tm local = calendar_date(at->unix_s + at->utc_offset_s);
    strftime(day, sizeof day, "%d", &local);
    strftime(month, sizeof month, "%m", &local);
    strftime(year, sizeof year, "%Y", &local);
    strftime(moment.time, sizeof moment.time, "%H:%M", &local);
    CATALOGUE_WRITE(&WRITER_OVER(moment.day, sizeof moment.day - 1), language, form, day, month,
                    year);
    return moment;
}

const char *catalogue_ydt_notice(const struct config_ydt *settings, enum phrase phrase)
{
    const char *const texts[] = { settings->accepted_text, settings->refused_text,
                                  settings->services_text, settings->more_text,
                                  settings->no_service_text };
    const char *text = texts[phrase - PHRASE_YDT_ACCEPTED];
    return text_equal(text, "auto") ? catalogue_phrase(settings->language, phrase) : text;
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
