/* subscribers.h - what we know of a line. */
#pragma once
#include "gateway/model/contact.h"
#include "gateway/store/store.h"

enum { PROTOCOL_SIZE = 12, ZONE_SIZE = 64, LANGUAGE_SIZE = 8 };

enum advertising_choice { ACCEPT_ALL_ADS, ACCEPT_OPERATOR_ADS, ACCEPT_NO_ADS, AD_CHOICE_COUNT };
extern const char *const advertising_choice_names[AD_CHOICE_COUNT];

struct subscriber {
    char number[NUMBER_SIZE];
    int tenant_id;
    bool subscribed; /* false: an ordinary line */
    char protocol[PROTOCOL_SIZE];
    bool shows_ucs2; /* `alphabet` is ucs2 rather than gsm */
    bool clip;       /* the line has caller ID, without which a telephone cannot know us */
    bool protected;  /* never to be spoken to */
    bool suspended;
    bool refuse_anonymous;
    enum advertising_choice advertising;
    struct contact transfer;
    char timezone[ZONE_SIZE]; /* "", here and below: as the dial plan says */
    char language[LANGUAGE_SIZE];
};

/* An ordinary line of the operator's. */
struct subscriber subscriber_blank(const char *number);

/* When there is no record, returns false and gives subscriber_blank. */
bool store_find_subscriber(struct store *store, const char *number, struct subscriber *out);
void store_save_subscriber(struct store *store, const struct subscriber *subscriber);
/* With its lists. */
void store_delete_subscriber(struct store *store, const char *number);
/* Those whose number comes after `after`, in order; tenant_id 0 is any. Returns how many. */
size_t store_list_subscribers(struct store *store, int tenant_id, const char *after,
                              struct subscriber *out, size_t limit);

/* How far ahead of UTC an IANA zone is at that moment, by PostgreSQL's copy of the rules.
 * An unknown zone is logged, and counts as UTC. */
int32_t store_utc_offset_s(struct store *store, const char *zone, int64_t at_ms);
bool store_knows_zone(struct store *store, const char *zone);
