/* message.h - a message as it is stored. The names of the enums are stored too: add, never
 * change. Times are milliseconds since 1970, 0 for none; boxes are BOX_NONE for none. */
#pragma once
#include <jansson.h>

#include "gateway/base/uuid.h"
#include "gateway/model/peer.h"
#include "gateway/numbering/dialplan.h"
#include "gateway/sms/body.h"
#include "gateway/sms/cause.h"

enum {
    DESTINATION_SIZE = 256, /* a number or a mail address */
    QUEUE_SIZE = 256,
    DUE_AT_ONCE = 1, /* a due_ms that no clock can put in the future */
    DUE_FIRST = -1,  /* the same, for a message that has priority */
};

/* The member of an erased message's `extra` that holds its "dcs" and its count of "parts". */
#define EXTRA_ERASED "erased"
/* That of a mail from a line that has a language of its own. */
#define EXTRA_LANGUAGE "language"
/* That of a transferred copy: the id of the tenant that wrote the original. */
#define EXTRA_AUTHOR "author"

enum message_kind {
    KIND_TEXT,
    KIND_PART,    /* as it was submitted; parent_id is the whole message that it was joined into */
    KIND_REPORT,  /* a status report, or its text; never reported on, transferred or spoken */
    KIND_NOTICE,  /* the answer to a command; never reported on or transferred */
    KIND_RECEIPT, /* for the SMPP peer in `target`, about the message in parent_id */
    KIND_FORWARD, /* for that peer too: a copy of what arrived in an inbox */
    KIND_COUNT,
};

/* As the tenant that owns the message sees it. Of internal ones it sees only counts. */
enum direction { DIRECTION_OUT, DIRECTION_IN, DIRECTION_INTERNAL, DIRECTION_COUNT };

/* The way in. A mobile's text comes through a modem or a provider. */
enum origin { ORIGIN_REST, ORIGIN_SMPP, ORIGIN_LINE, ORIGIN_CENTRE, ORIGIN_MOBILE, ORIGIN_COUNT };

enum channel {
    CHANNEL_NONE,
    CHANNEL_TEXT,
    CHANNEL_VOICE,
    CHANNEL_FAX,
    CHANNEL_MAIL,
    CHANNEL_SMPP,
    CHANNEL_MODEM,
    CHANNEL_PROVIDER,
    CHANNEL_COUNT,
};

enum advertising {
    ADVERTISING_NONE,
    ADVERTISING_OPERATOR,
    ADVERTISING_THIRD_PARTY,
    ADVERTISING_COUNT,
};

enum report_wish {
    REPORT_NEVER,
    REPORT_ALWAYS,
    REPORT_ON_FAILURE,
    REPORT_ON_SUCCESS,
    REPORT_COUNT
};

/* What the person who answered a spoken call did with the message. */
enum listener_act {
    LISTENER_NONE,
    LISTENER_HEARD,
    LISTENER_CONFIRMED,
    LISTENER_REFUSED,
    LISTENER_ACT_COUNT
};

/* What users are told. Only state.h changes it. */
enum status {
    STATUS_QUEUED,
    STATUS_SCHEDULED,
    STATUS_SENT,
    STATUS_DELIVERED,
    STATUS_FAILED,
    STATUS_EXPIRED,
    STATUS_CANCELLED,
    STATUS_RECEIVED,
    STATUS_COUNT,
};

/* What happens to the message next. Only state.h changes it. */
enum stage {
    STAGE_NEW,       /* not accepted yet, and never stored */
    STAGE_WAITING,   /* the scheduler plans it at due_ms */
    STAGE_READY,     /* in the queue of a line or a peer; planned again at due_ms if still there */
    STAGE_RETRY,     /* waits for its retry, but goes along in any earlier call to its line */
    STAGE_JOINING,   /* a part that waits for the other parts, until due_ms */
    STAGE_FOLLOWING, /* ends when the message that `queue` names ends */
    STAGE_AWAITING,  /* taken by a peer, whose receipts are expected until due_ms */
    STAGE_HELD,      /* by the operator, until it is released or expires */
    STAGE_DONE,
    STAGE_COUNT,
};

/* Its place among the messages from its sender to its recipient, when its route has several ways.
 */
enum turn { TURN_NONE, TURN_FIRST, TURN_BEHIND, TURN_COUNT };

/* How a queued or scheduled message looks to the operator. It is not stored. */
enum queue_state {
    QUEUE_READY,    /* it goes as soon as its way can take it */
    QUEUE_ACTIVE,   /* it is leased */
    QUEUE_DEFERRED, /* it waits for a retry, or for the speaking hours */
    QUEUE_SCHEDULED,
    QUEUE_HELD,
    QUEUE_STATE_COUNT,
};

/* NULL for the ..._NONE and ..._NEVER members. */
extern const char *const kind_names[KIND_COUNT];
extern const char *const direction_names[DIRECTION_COUNT];
extern const char *const origin_names[ORIGIN_COUNT];
extern const char *const channel_names[CHANNEL_COUNT];
extern const char *const advertising_names[ADVERTISING_COUNT];
extern const char *const report_wish_names[REPORT_COUNT];
extern const char *const listener_act_names[LISTENER_ACT_COUNT];
extern const char *const status_names[STATUS_COUNT];
extern const char *const stage_names[STAGE_COUNT];
extern const char *const turn_names[TURN_COUNT];
extern const char *const queue_state_names[QUEUE_STATE_COUNT];

/* Where a stored message stands in listings, which go by the time of creation. */
struct message_place {
    int64_t created_us, seq;
};

#define PLACE_LAST_US INT64_C(7258118400000000) /* the year 2200 */

/* It owns body and extra. Start from MESSAGE_BLANK, and end with message_clear. */
struct message {
    char id[UUID_SIZE];
    int64_t seq;               /* the order of acceptance; 0 until read back */
    int64_t created_us;        /* created_ms as the database holds it; likewise */
    char parent_id[UUID_SIZE]; /* the message that gave rise to this one */
    int tenant_id;
    enum message_kind kind;
    enum direction direction;
    enum origin origin;
    char peer[NAME_SIZE]; /* the SMPP account or link that it came through */
    char batch_id[UUID_SIZE];
    int batch_row; /* as a spreadsheet numbers it, or the place in the array */

    /* What was asked for. */
    char sender[NUMBER_SIZE]; /* "" for none */
    int sender_box;
    char recipient[DESTINATION_SIZE];
    int recipient_box;
    enum channel medium; /* CHANNEL_NONE leaves the choice to us */
    uint8_t pid;
    uint8_t mr;
    struct body body;
    enum advertising advertising;
    enum report_wish report_wish;
    bool urgent;      /* it does not wait for the speaking or quiet hours, and has priority */
    bool priority;    /* it goes before the others of its tenant's */
    bool single_shot; /* one attempt is made, and no other (TS 23.040 9.2.3.12.3) */
    json_t *extra; /* NULL, or an object of what we only store and hand back, such as reference */
    int64_t created_ms, send_at_ms, expires_ms;

    /* Where it stands. */
    enum status status;
    enum stage stage;
    int64_t due_ms;
    char queue[QUEUE_SIZE]; /* the name under which whoever acts next finds it */
    int64_t lease_id;       /* while not 0, only that lease's holder may move it on */
    enum channel channel;
    char target[DESTINATION_SIZE]; /* the line, the peer or the mail address */
    int target_box;
    char line_group[NAME_SIZE]; /* that is to call the line; "" for any other target */
    enum turn turn;
    uint64_t ways_tried;     /* 1 << index for each of its route's ways that has just failed it */
    struct peer forced;      /* the operator's choice of way, if it has a name */
    int tries;               /* that counted against this channel's retries */
    int attempts;            /* in all */
    unsigned units_done;     /* already delivered, of a long message... */
    char form[24];           /* ...when cut up in this way */
    enum cause cause;        /* of the last attempt, and then of the end */
    enum cause text_failure; /* why text was given up for speech; CAUSE_NONE until it is */
    int transfers;           /* how many times it has been passed from one line to another */
    int64_t stamped_ms;      /* its TP-SCTS, from its first call as a Protocol 1 text */
    enum listener_act listener;
    int64_t finished_ms;

    /* What its tenant pays, if it has prices. Only deliver/billing.h changes these. */
    bool priced;
    int64_t price;          /* see money.h */
    enum channel priced_as; /* CHANNEL_NONE if every channel costs the same */
};

#define MESSAGE_BLANK                                                                              \
    ((struct message){ .sender_box = BOX_NONE, .recipient_box = BOX_NONE, .target_box = BOX_NONE })

struct messages {
    struct message *items;
    size_t count;
};

/* What was asked for and by whom, as a new message that has no id yet. */
struct message message_derive(const struct message *from);
struct message_place message_place(const struct message *message);
void message_clear(struct message *message);
void messages_clear(struct messages *list);

/* Takes the value. */
void message_set_extra(struct message *message, const char *key, json_t *value);
/* NULL unless there is such a string. */
const char *message_extra_text(const struct message *message, const char *key);
/* Whether its sender asked to be told of the way in which it has ended. */
bool message_wants_report(const struct message *message);
/* When its recipient is told that it was sent. */
int64_t message_sent_ms(const struct message *message);
bool channel_uses_a_line(enum channel channel);
/* A reference for splitting the next long text, unlike those lately given. */
uint16_t message_next_reference(void);
/* Whether `later` takes the place of `earlier`, of two messages that wait in one queue. */
bool message_replaces(const struct message *later, const struct message *earlier);
/* The channel that a message has when it goes that way. For lines, it is the usual one. */
enum channel peer_channel(enum peer_kind kind);
/* Whom the message was last given to. The name is "" if it has been given to none. */
struct peer peer_of_message(const struct message *message);
enum queue_state message_queue_state(const struct message *message);
/* A mobile's text for a tenant that has no number. It bears the name of the peer that it came
 * through as its recipient, and goes straight to that tenant's inbox. */
bool message_needs_no_route(const struct message *message);
