/* report_text.h - the wording of a status report (STI 27 2.3). */
#pragma once
#include "gateway/base/writer.h"
#include "gateway/sms/cause.h"
#include "gateway/sms/timestamp.h"

struct report_facts {
    enum cause cause;
    const char *recipient; /* as it is to be shown */
    struct timestamp submitted, discharged;
};

/* Appends UTF-8 that fits one TPDU, once any accents are transliterated. A long recipient loses
 * its end. */
void report_text_write(struct writer *out, const char *language, const struct report_facts *facts);
