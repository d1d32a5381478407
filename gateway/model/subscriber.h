/* subscriber.h - what we know of a line. */
#pragma once
#include "gateway/model/contact.h"
#include "gateway/model/tenant.h"
#include "gateway/numbering/centre_number.h"

enum { PROTOCOL_SIZE = 12, ZONE_SIZE = 64, LANGUAGE_SIZE = 8, BLOCKED_MAX = 100 };

enum advertising_choice { ACCEPT_ALL_ADS, ACCEPT_OPERATOR_ADS, ACCEPT_NO_ADS, AD_CHOICE_COUNT };
extern const char *const advertising_choice_names[AD_CHOICE_COUNT];

enum { TX_GAIN_DB_MAX = 12, OPENING_DELAY_MS_MAX = 10000 };

/* How text calls with one line differ from the settings. All zeros changes nothing. */
struct line_tuning {
    enum caller_id_suffix suffix;
    int tx_gain_db;
    int opening_delay_ms; /* from the answer to the centre's first signal */
};

/* The senders whose messages a line refuses: numbers, and names whatever their case. */
struct blocked_senders {
    size_t count;
    char senders[BLOCKED_MAX][NUMBER_SIZE];
};

struct subscriber {
    char number[NUMBER_SIZE];
    int tenant_id;
    bool subscribed;    /* false: an ordinary line */
    bool has_sip_login; /* its device registers with us; only store_find_subscriber sets it */
    char protocol[PROTOCOL_SIZE];
    bool shows_ucs2; /* `alphabet` is ucs2 rather than gsm */
    bool clip;       /* the line has caller ID, without which a telephone cannot know us */
    bool protected;  /* never to be spoken to */
    bool suspended;
    bool refuse_anonymous;
    bool always_spoken;     /* it wants its texts read aloud, although it could show them */
    bool refuses_reports;   /* its telephone takes no STATUS-REPORT, and gets the text instead */
    bool whole_texts;       /* its telephone cannot join parts, so no text is cut shorter */
    int64_t lossy_until_ms; /* see short_parts.h; store_save_subscriber leaves it as it is */
    struct blocked_senders blocked;
    enum advertising_choice advertising;
    struct contact transfer;
    struct line_tuning tuning;
    char timezone[ZONE_SIZE]; /* "", here and below: as the dial plan says */
    char language[LANGUAGE_SIZE];
};

/* An ordinary line of the operator's. */
struct subscriber subscriber_blank(const char *number);

/* The line's own choice, or else that of its country. */
const char *subscriber_language(const struct config *config, const struct subscriber *line);
/* The same for what is written to its telephone, which may be unable to show that language. */
const char *subscriber_written_language(const struct config *config, const struct subscriber *line);

bool blocked_has(const struct blocked_senders *blocked, const char *sender);
/* Does nothing if it is there already. False if there is no room. */
bool blocked_add(struct blocked_senders *blocked, const char *sender);
void blocked_remove(struct blocked_senders *blocked, const char *sender);
/* An array of strings, or NULL when there are none. */
json_t *blocked_to_json(const struct blocked_senders *blocked);
