/* bindings.h - the devices that are registered with this node: keeps their NAT open, notices when
 * they fall silent or their time runs out, and tells the host. Signalling thread only. */
#pragma once
#include "channels/drivers/sip/mail.h"
#include "channels/drivers/sip/registrar/sockets.h"
#include "gateway/model/registration.h"

struct sip_bindings { /* the owner sets the first part; the rest starts as zeros */
    const struct sip_sockets *sockets;
    struct sip_mail *reports;
    int64_t keep_alive_ms;

    struct hash *by_line;
};

/* How to reach a device. */
struct sip_target {
    struct sip_way way;
    char hop[SIP_HOST_SIZE];
    const char *contact; /* borrowed until the bindings next change */
};

void sip_bindings_init(struct sip_bindings *bindings);
/* The host is told nothing, so that they outlive a restart. */
void sip_bindings_close(struct sip_bindings *bindings);

/* For what the host has stored: a REGISTER's wish, and what it held before a restart. */
void sip_bindings_apply(struct sip_bindings *bindings, const struct registration *registration);
void sip_bindings_restore(struct sip_bindings *bindings, const struct registration *registration);

/* False when the line has none. */
bool sip_bindings_find(const struct sip_bindings *bindings, const char *line,
                       struct registration *out);
/* Whether a device registered from this request's very port, and with the user in its Contact. */
bool sip_bindings_know(const struct sip_bindings *bindings, const struct sip_msg *request);
/* False when the line cannot be called, which the host is then told again. */
bool sip_bindings_target(struct sip_bindings *bindings, const char *line, struct sip_target *out);
/* A request to this hop had no response. */
void sip_bindings_lost(struct sip_bindings *bindings, const char *hop);
