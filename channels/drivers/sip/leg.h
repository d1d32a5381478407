/* leg.h - the calls of one SIP port: turns orders into sessions, and what becomes of those into
 * reports. Signalling thread only. */
#pragma once
#include "channels/drivers/sip/index.h"
#include "channels/drivers/sip/mail.h"
#include "channels/drivers/sip/way.h"

struct sip_legs { /* the owner sets the first part; the rest starts as zeros */
    const char *name;
    struct sip_call_settings settings; /* each call keeps those that it began with */
    struct sip_mail *reports;
    /* An INVITE to this hop had no response. The call ends as CALL_PORT_DOWN. */
    void (*lost)(struct sip_legs *legs, const char *hop, int err);
    /* An INVITE was refused. Unless that is `final`, true keeps the call waiting for
     * sip_legs_redial or sip_legs_give_up. May be NULL. */
    bool (*refused)(struct sip_legs *legs, const struct sip_msg *response, bool final);

    struct list all;
    struct sip_index by_call;
    unsigned count;
    uint64_t invitations;
    unsigned rtp_cursor;
};

/* For a NOTE_DIAL: either of these. hop is the URI of the address that the INVITE is sent to. */
void sip_legs_dial(struct sip_legs *legs, const struct sip_note *order, const struct sip_way *way,
                   const char *hop, const struct sip_addressing *addressing);
void sip_legs_decline(struct sip_legs *legs, const struct sip_note *order, enum call_cause cause,
                      const char *detail);
/* Any other order about a call. */
void sip_legs_obey(struct sip_legs *legs, const struct sip_note *order);
/* An INVITE that opens a call, which gets its reply. It may have been kept a while with mem_ref. */
void sip_legs_invited(struct sip_legs *legs, const struct sip_way *way,
                      const struct sip_msg *request, const struct sip_parties *parties);
/* Reports an INVITE that was turned down elsewhere. */
void sip_legs_refused(struct sip_legs *legs, const struct sip_parties *parties,
                      enum call_refusal why);

/* For the calls that `refused` has kept waiting. */
void sip_legs_redial(struct sip_legs *legs, const struct sip_way *way, const char *hop);
void sip_legs_give_up(struct sip_legs *legs);
void sip_legs_clear(struct sip_legs *legs);
