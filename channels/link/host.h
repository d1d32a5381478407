/* host.h - what a link and its host pass to each other: messages, reports and callbacks. link.h
 * says who may call what, and when. */
#pragma once
#include "channels/link/prompt.h"
#include "channels/link/rendition.h"
#include "gateway/config/config.h"
#include "gateway/sms/body.h"
#include "gateway/sms/tpdu.h"

#define LINK_MS(ms) ((uint32_t)(ms)*8u)

enum { LINK_RECIPIENTS_MAX = 5 };

enum link_role { LINK_CENTRE, LINK_PHONE };

struct link_party {
    struct address address;
    int box; /* where the protocol carries it apart from the number; otherwise -1 */
};

/* What YD/T's subscription store keeps with a text. UTF-8; the limits count bytes on the line,
 * two for a Chinese character. Past a limit the message is LINK_UNSUITABLE. */
struct link_subscription {
    const char *provider; /* up to 8 */
    const char *service;  /* up to 10 */
    const char *title;    /* up to 20 */
};

struct link_message {
    /* SUBMIT, DELIVER or STATUS_REPORT, with its fields. The address and the user data in it
     * are ignored in favour of `parties` and `body`. The link counts TP-MR up by part, and sets
     * `more_waiting` between parts; set that here when another message is known to follow. */
    struct tpdu head;
    /* The sender of a DELIVER, the subject of a report, the recipients of a SUBMIT. */
    struct link_party parties[LINK_RECIPIENTS_MAX];
    size_t party_count;
    struct body body; /* as received, what one unit held: a long text may come in several */
    int box;          /* the box on this call's line, or -1 */
    bool urgent;
    /* As received: the text fills its unit, in a protocol that does not say whether more follows.
     */
    bool may_continue;
    /* Not NULL: for the subscription store, which shows no sender. Protocols without one send an
     * ordinary text. */
    const struct link_subscription *subscription;
    unsigned units_done; /* on an earlier call; sending resumes after them */
    /* Not NULL: these bytes are sent as one TPDU, unchecked, in place of all the above. For
     * virtual telephones, in Protocol 1 only; at most 255 bytes. */
    const uint8_t *raw_tpdu;
    size_t raw_tpdu_len;
    const struct rendition *rendition; /* what "voice" and "fax" send */
    bool offers_opt_out;               /* to a listener */
};

enum link_result {
    LINK_DELIVERED,
    LINK_REFUSED,     /* the far end said no to this message */
    LINK_MEMORY_FULL, /* the far end has no room */
    LINK_UNSUITABLE,  /* this protocol cannot carry the content */
    LINK_POSTPONED,   /* the call's time limit leaves no room for the next unit */
    LINK_INTERRUPTED, /* the link ended first */
};

struct link_report {
    enum link_result result;
    unsigned units_done;    /* in all, earlier calls included */
    unsigned repeats_asked; /* of the unit that did not get through, in Protocol 1 */
    uint8_t fcs;            /* of a refusal, or 0 */
    bool transliterated;
    bool confirmed, declined; /* by a listener's keys; declined is for every later call too */
    bool opted_out;           /* likewise, of the messages that offer it */
    const char *detail;       /* for the attempt's record, or NULL; never the message's text */
};

enum link_end {
    LINK_RUNNING,
    LINK_END_RELEASED, /* in good order */
    LINK_END_NO_PEER,  /* nothing that speaks this protocol was heard */
    LINK_END_TIMEOUT,
    LINK_END_ERRORS, /* too many damaged frames */
    LINK_END_TIME_LIMIT,
};

struct link_frame {
    bool sent; /* by us */
    bool ok;
    const char *type; /* "DATA", "ACK" and so on; for "DTMF" the bytes are the keys */
    const uint8_t *bytes;
    size_t len;
    uint32_t at_samples;      /* since the answer */
    float level_dbm0, snr_db; /* of a received frame; 0 where the link measures none */
    unsigned combined;        /* the damaged copies that it was made from, or 0 */
};

struct link_host {
    /* The next message to send, or NULL. It stays valid until `sent`. */
    const struct link_message *(*next)(void *arg);
    /* Once for each message from `next`, unless the link is freed first. */
    void (*sent)(void *arg, const struct link_report *report);
    /* The far end is told nothing until link_answer. The link itself refuses what is malformed
     * and acknowledges a retransmission. */
    void (*received)(void *arg, const struct link_message *message);
    void (*frame)(void *arg, const struct link_frame *frame); /* may be NULL */

    /* YD/T's on-demand services, as prompt.h describes them. Each may be NULL. */
    void (*requested)(void *arg, uint32_t service_code);           /* awaits link_prompt */
    void (*replied)(void *arg, const struct link_reply *reply);    /* awaits link_prompt */
    void (*prompted)(void *arg, const struct link_prompt *prompt); /* awaits link_reply */
};

struct link_setup {
    enum link_role role;
    bool calling; /* this end made the call */
    const struct config *config;
    const struct link_host *host; /* config, host and arg outlive the link */
    void *arg;
    bool on_demand; /* a calling YD/T telephone asks for service_code instead of sending texts */
    uint32_t service_code;
    struct call_rendition rendition; /* for "voice" and "fax" */
    bool plain_receiver;             /* it judges each frame alone, as a real telephone does */
};

struct link_answer {
    uint8_t fcs;      /* 0 accepts */
    const char *text; /* for the telephone's display, or NULL */
    struct timestamp stamp;
};
