/* catalogue.h - what the centre writes to a subscriber, in the language that has this code. */
#pragma once
#include "gateway/locale/language.h"
#include "gateway/sms/timestamp.h"

const char *catalogue_phrase(const char *language, enum phrase phrase);
#define CATALOGUE_WRITE(out, language, phrase, ...)                                                \
    PHRASE_FILL(out, catalogue_phrase(language, phrase), __VA_ARGS__)

/* The language, or English for a telephone that could not show its characters. */
const char *catalogue_for_display(const char *language, bool shows_han);

struct moment {
    char day[24], time[8];
};

/* The local day, in the form that the phrase gives, and the time as 23:59. */
struct moment catalogue_moment(const char *language, enum phrase form, const struct timestamp *at);
/* One of the PHRASE_YDT notices, as the settings would have it. */
const char *catalogue_ydt_notice(const struct config_ydt *settings, enum phrase phrase);
/* The explanation that goes with a TP-FCS. */
enum phrase catalogue_refusal(uint8_t fcs);
