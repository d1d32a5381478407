/* transport.h - listening and connecting, with or without TLS. */
#pragma once
#include "northbound/smpp/hub.h"

struct bufferevent;

/* Sets hub->transport, even after a fault. */
enum smc_err transport_start(struct hub *hub, struct fault *fault);
void transport_stop_listening(struct transport *transport);
void transport_free(struct transport *transport);
void transport_tick(struct transport *transport);

/* A stream for a link, which transport_connect then connects. */
struct bufferevent *transport_open(struct transport *transport, const struct smpp_peer *link);
bool transport_connect(struct transport *transport, struct bufferevent *stream,
                       const struct smpp_peer *link);
void transport_tune(struct bufferevent *stream);
/* Frees it, with whatever is unwritten. */
void transport_close(struct bufferevent *stream);
/* Why the stream failed, when asked from its event callback. */
const char *transport_failure(struct bufferevent *stream);
