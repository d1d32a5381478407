/* mail.h - all that passes between the event loop and the signalling thread. Notes are copied, and
 * kept in order. */
#pragma once
#include "channels/drivers/sip/identity.h"
#include "channels/drivers/sip/media/stream.h"

enum { SIP_DETAIL_SIZE = 160 };

enum sip_note_kind {
    /* To the signalling thread. */
    NOTE_DIAL, /* parties, ring_ms */
    NOTE_ANSWER,
    NOTE_HANG_UP, /* cause */
    NOTE_LOGIN,   /* data: the registrar's ticket, with its answer */
    NOTE_EXPECT_FAX,
    NOTE_GIVE_UP_T38,
    NOTE_STOP, /* a port's last; it is answered with NOTE_STOPPED */
    /* From it. Every call gets one NOTE_ENDED, and nothing after that. */
    NOTE_STATUS,   /* detail: why the port is down, or "" */
    NOTE_INCOMING, /* parties */
    NOTE_REFUSED,  /* parties, refusal; it is about no call */
    NOTE_MEDIA,    /* terms; a call's first also hands over its socket, later ones have -1 */
    NOTE_ANSWERED,
    NOTE_KEY,     /* key */
    NOTE_ENDED,   /* cause, detail */
    NOTE_STOPPED, /* the thread touches the port no more */
    /* Either way, between the two halves of one kind of port. */
    NOTE_OWN, /* data, which the receiver frees */
};

struct sip_note;

/* Whoever obeys a port's orders on the signalling thread. */
struct sip_recipient {
    void (*obey)(struct sip_recipient *recipient, const struct sip_note *order);
};

struct sip_note {
    enum sip_note_kind kind;
    struct sip_recipient *recipient; /* of an order */
    uint64_t call;                   /* even when we dialled, odd when we were called */
    struct sip_parties parties;
    int64_t ring_ms;
    enum call_refusal refusal;
    struct rtp_terms terms;
    int socket;
    char key;
    enum call_cause cause;
    char detail[SIP_DETAIL_SIZE];
    void *data;
};

struct sip_mail;

/* NULL and errno when no descriptor is left. */
struct sip_mail *sip_mail_new(void);
void sip_mail_free(struct sip_mail *mail);
/* Readable while a note waits. */
int sip_mail_fd(const struct sip_mail *mail);
void sip_mail_post(struct sip_mail *mail, const struct sip_note *note);
bool sip_mail_take(struct sip_mail *mail, struct sip_note *note);
/* Closes and frees what a note that nobody wants was to hand over. */
void sip_note_discard(const struct sip_note *note);
