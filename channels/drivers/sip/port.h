/* port.h - the half of a SIP port that runs on the event loop and carries the audio. Signalling,
 * TLS and DNS are on the agent's thread, and can never hold it up. A trunk and the registrar each
 * begin with one, and name the functions below in their `struct driver`.
 *
 * One timer steps all of a port's calls, with one read and one write each. */
#pragma once
#include "channels/drivers/sip/index.h"
#include "channels/drivers/sip/mail.h"

struct sip_port {
    /* The owner sets these before sip_port_open, and may change the settings and the group later.
     */
    struct port port;
    struct sip_call_settings settings;
    struct sip_recipient *signalling; /* it lasts until it has sent NOTE_STOPPED */
    void (*heard)(struct sip_port *port, const struct sip_note *note); /* NOTE_OWN; may be NULL */

    struct sip_mail *reports; /* for the signalling half to post to */
    /* The rest is private. */
    const struct port_host *host;
    void *arg;
    int clock;
    int64_t turn_ms; /* when the last turn of it was due */
    struct event *clock_event, *report_event;
    struct list calls;
    struct sip_index by_id;
    unsigned call_count;
    uint64_t dialled;
    char down[SIP_DETAIL_SIZE]; /* why, or "" */
    bool retiring, stopping, stopped;
};

/* It is down until the first NOTE_STATUS. After a fault there is nothing to close. */
enum smc_err sip_port_open(struct sip_port *port, const struct port_setup *setup,
                           struct fault *fault);
/* Ends its calls, and waits for NOTE_STOPPED. The owner then frees its own struct. */
void sip_port_close(struct sip_port *port);
/* Sends an order to the port's signalling half. */
void sip_port_post(struct sip_port *port, struct sip_note order);
/* Dials no more, and stops once its calls are over. */
void sip_port_retire(struct sip_port *port);

struct port_status sip_port_status(const struct port *port);
struct call *sip_port_dial(struct port *port, const struct dial_order *order, void *user);
void sip_port_answer(struct call *call);
void sip_port_hang_up(struct call *call, enum call_cause cause);
struct call_quality sip_port_quality(struct call *call);
void sip_port_expect_fax(struct call *call);
