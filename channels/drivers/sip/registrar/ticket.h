/* ticket.h - a login_request on its way from the signalling thread to the host, and back. */
#pragma once
#include "channels/drivers/login_request.h"
#include "channels/drivers/sip/mail.h"

struct sip_port;

struct sip_ticket {
    struct login_request request;
    /* On the signalling thread, unless the port has stopped first. */
    void (*answered)(void *arg, const struct login_request *request);
    void *arg;

    /* The event loop's. */
    struct le le;
    struct sip_port *port; /* NULL once it has closed */
    struct registration restored[];
};

void sip_ticket_post(struct sip_mail *reports, const struct login_request *request,
                     void (*answered)(void *arg, const struct login_request *request), void *arg);
/* Makes a ticket that the host has done into one block, which whoever drops its note can free. */
struct sip_ticket *sip_ticket_pack(struct sip_ticket *ticket);
/* Calls `answered`, and frees the ticket. */
void sip_ticket_answer(struct sip_ticket *ticket);
