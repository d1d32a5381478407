/* subscribers.h - what we know of a line. */
#pragma once
#include "gateway/store/message.h"
#include "gateway/store/store.h"

enum { PROTOCOL_SIZE = 12, ZONE_SIZE = 64, LANGUAGE_SIZE = 8 };

struct subscriber {
    char number[NUMBER_SIZE];
    int tenant_id;
    bool subscribed; /* false: an ordinary line */
    char protocol[PROTOCOL_SIZE];
    bool shows_ucs2; /* `alphabet` is ucs2 rather than gsm */
    bool clip;       /* the line has caller ID, without which a telephone cannot know us */
    bool protected;  /* never to be spoken to */
    bool suspended;
    char timezone[ZONE_SIZE]; /* "", here and below: as the dial plan says */
    char language[LANGUAGE_SIZE];
};

/* When there is no record, returns false and describes an ordinary line of the operator's. */
bool store_find_subscriber(struct store *store, const char *number, struct subscriber *out);
void store_save_subscriber(struct store *store, const struct subscriber *subscriber);

/* How far ahead of UTC an IANA zone is at that moment, by PostgreSQL's copy of the rules. */
int32_t store_utc_offset_s(struct store *store, const char *zone, int64_t at_ms);
