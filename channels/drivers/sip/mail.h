/* mail.h - all that passes between a trunk's two threads. Notes are copied, and kept in order. */
#pragma once
#include "channels/drivers/sip/identity.h"
#include "channels/drivers/sip/media/stream.h"

enum { SIP_DETAIL_SIZE = 160 };

enum sip_note_kind {
    /* To the signalling thread. */
    NOTE_DIAL, /* parties, ring_ms */
    NOTE_ANSWER,
    NOTE_HANG_UP, /* cause */
    NOTE_STOP,
    /* From it. Every call gets one NOTE_ENDED, and nothing after that. */
    NOTE_STATUS,   /* detail: why the trunk is down, or "" */
    NOTE_INCOMING, /* parties */
    NOTE_MEDIA,    /* terms; a call's first also hands over its socket, later ones have -1 */
    NOTE_ANSWERED,
    NOTE_KEY,   /* key */
    NOTE_ENDED, /* cause, detail */
};

struct sip_note {
    enum sip_note_kind kind;
    uint64_t call; /* even when we dialled, odd when we were called */
    struct sip_parties parties;
    int64_t ring_ms;
    struct rtp_terms terms;
    int socket;
    char key;
    enum call_cause cause;
    char detail[SIP_DETAIL_SIZE];
};

struct sip_mail;

/* NULL and errno when no descriptor is left. */
struct sip_mail *sip_mail_new(void);
/* Closes the sockets in unread notes. */
void sip_mail_free(struct sip_mail *mail);
/* Readable while a note waits. */
int sip_mail_fd(const struct sip_mail *mail);
void sip_mail_post(struct sip_mail *mail, const struct sip_note *note);
bool sip_mail_take(struct sip_mail *mail, struct sip_note *note);
