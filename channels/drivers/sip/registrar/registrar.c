/* registrar.c - the `registrar` driver: one port, whose lines are the devices that register.
 * This half carries the signalling thread's tickets to the host and back. */
#include <stdlib.h>

#include "channels/drivers/sip/port.h"
#include "channels/drivers/sip/registrar/profile.h"
#include "channels/drivers/sip/registrar/signalling.h"
#include "channels/drivers/sip/registrar/ticket.h"
#include "gateway/base/memory.h"

struct registrar {
    struct sip_port sip;
    const struct port_host *host;
    void *arg;
    struct list tickets; /* those that the host has */
};

extern const struct driver registrar_driver;

static void on_done(struct login_request *request)
{
    struct sip_ticket *ticket = CONTAINER_OF(request, struct sip_ticket, request);
    struct sip_port *port = ticket->port;

    list_unlink(&ticket->le);
    ticket = sip_ticket_pack(ticket);
    if (port)
        sip_port_post(port, (struct sip_note){ .kind = NOTE_LOGIN, .data = ticket });
    else
        free(ticket);
}

static void on_ticket(struct sip_port *port, const struct sip_note *note)
{
    struct registrar *registrar = CONTAINER_OF(port, struct registrar, sip);
    struct sip_ticket *ticket = note->data;

    ticket->port = port;
    ticket->request.done = on_done;
    list_append(&registrar->tickets, &ticket->le, ticket);
    registrar->host->login(registrar->arg, &ticket->request);
}

static size_t registrar_count(const struct port_setup *setup)
{
    const struct config_registrar *settings = &setup->config->registrar;

    return !setup->far_end && (*settings->listen.host || *settings->tls_listen.host);
}

static const char *registrar_name(const struct port_setup *setup, size_t index)
{
    (void)setup, (void)index;
    return "registrar";
}

static void apply(struct sip_port *port, const struct registrar_profile *profile)
{
    port->settings = profile->calls;
    sip_port_post(
        port, (struct sip_note){ .kind = NOTE_OWN, .data = memory_copy(profile, sizeof *profile) });
}

static enum smc_err registrar_open(const struct port_setup *setup, size_t index, struct port **out,
                                   struct fault *fault)
{
    struct registrar_profile profile;
    enum smc_err err = registrar_profile_read(&setup->config->registrar, &profile, fault);

    if (err)
        return err;
    struct registrar *registrar = MEMORY_NEW(struct registrar);
    struct sip_port *port = &registrar->sip;
    registrar->host = setup->host;
    registrar->arg = setup->arg;
    port->port = (struct port){ .driver = &registrar_driver,
                                .name = registrar_name(setup, index),
                                .group = REGISTRAR_GROUP };
    port->heard = on_ticket;
    err = sip_port_open(port, setup, fault);
    if (err) {
        free(registrar);
        return err;
    }
    port->signalling = registrar_signalling_new(port->reports);
    apply(port, &profile);
    *out = &port->port;
    return SMC_OK;
}

static enum smc_err registrar_change(struct port *port, const struct port_setup *setup,
                                     size_t index, struct fault *fault)
{
    struct registrar_profile profile;
    enum smc_err err = registrar_profile_read(&setup->config->registrar, &profile, fault);
    (void)index;

    if (!err)
        apply(CONTAINER_OF(port, struct sip_port, port), &profile);
    return err;
}

static void registrar_retire(struct port *port)
{
    sip_port_retire(CONTAINER_OF(port, struct sip_port, port));
}

static void registrar_close(struct port *port)
{
    struct registrar *registrar = CONTAINER_OF(port, struct registrar, sip.port);

    sip_port_close(&registrar->sip);
    for (struct le *le = registrar->tickets.head; le; le = le->next)
        ((struct sip_ticket *)le->data)->port = NULL;
    list_clear(&registrar->tickets);
    free(registrar);
}

const struct driver registrar_driver = {
    .name = "registrar",
    .count = registrar_count,
    .open = registrar_open,
    .close = registrar_close,
    .status = sip_port_status,
    .dial = sip_port_dial,
    .answer = sip_port_answer,
    .hang_up = sip_port_hang_up,
    .quality = sip_port_quality,
    .expect_fax = sip_port_expect_fax,
    .name_of = registrar_name,
    .change = registrar_change,
    .retire = registrar_retire,
};
