/* modem_record.h - what is remembered of a modem from one run to the next. */
#pragma once
#include "gateway/service/service.h"

struct modem_record {
    /* The parts that it has sent on a day, counted from 1970. The greater count stands. */
    int64_t day;
    int parts;

    bool forgets_pin; /* the SIM has been seen unlocked */
    /* Not NULL: the SIM is locked, and this PIN is about to be tried. Another PIN, or none,
     * takes the place of the one that is remembered. */
    const char *pin;
    bool may_try_pin; /* the answer: it is not the PIN that was tried last without success */
};

/* It writes only what is news. */
void modem_record_update(struct service *service, const char *name, struct modem_record *record);
