/* record.h - keeps what must outlast the process in step with the database: how many parts a modem
 * has sent today, and whether its PIN has been tried. */
#pragma once
#include "gateway/service/deliver/modem_record.h"
#include "northbound/north.h"

struct record {
    int parts;   /* sent on `day` */
    int64_t day; /* 0 until the count has been read */

    /* The rest is private. */
    const struct north *north;
    const char *name;
    void (*changed)(struct record *record);
    void (*pin_answered)(struct record *record, bool may_try);
    struct modem_record wanted, in_hand;
    bool dirty, busy;
    struct job job;
    struct event *retry;
};

/* The caller has set north, name and the two callbacks. */
void record_start(struct record *record);
/* After the runners have ended. */
void record_clear(struct record *record);

/* Asks for the count, which `changed` then announces. */
void record_read_count(struct record *record);
/* The parts sent today, once the count has been read. */
int record_parts_today(const struct record *record);
void record_count_part(struct record *record);

/* pin is borrowed until `pin_answered`, which comes once the try has been recorded. */
void record_ask_for_pin(struct record *record, const char *pin);
void record_forget_pin(struct record *record);

/* Days since 1970, in UTC. */
int64_t record_today(void);
int64_t record_ms_to_midnight(void);
