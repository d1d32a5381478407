/* registrations.h - which node's registrar reaches a line that has a SIP login.
 *
 * Calls to such a line are requested in REGISTRAR_GROUP, and a node takes only those whose device
 * is registered with it. A message for a device that is away therefore stays in its queue with no
 * attempt made, and goes from whichever node the device comes back to. */
#pragma once
#include "gateway/model/peer.h"
#include "gateway/model/registration.h"
#include "gateway/service/service.h"

/* This node's name, which a restart does not change. */
void registrations_node(const struct config *config, char node[SIP_NODE_SIZE]);

bool registrations_find_account(struct service *service, const char *user, struct sip_account *out);
/* Those that this node holds. Free the array. */
size_t registrations_restore(struct service *service, struct registration **out);

/* Why this way cannot call the line, as in "is not registered". NULL if its device is there, and
 * for any way but the registrar. */
const char *registrations_obstacle(struct service *service, const struct peer *way,
                                   const char *line);

/* A device that proved this secret has registered here, or has withdrawn the registration that has
 * this contact; "" stands for any. False when the line's login has changed meanwhile. */
bool registrations_accept(struct service *service, const char *secret,
                          const struct registration *registration);
/* News of a registration that this node holds. It is ignored once the device has moved on. */
void registrations_update(struct service *service, const struct registration *registration);
