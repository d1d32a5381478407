/* stream.h - the byte streams under SMPP sessions, with or without TLS. */
#pragma once
#include "gateway/model/smpp_peer.h"
#include "northbound/smpp/resolver.h"

struct bufferevent;
struct event_base;
struct streams; /* what they share: TLS contexts */

/* Sets *out, even after a fault. */
enum smc_err streams_new(struct event_base *base, struct streams **out, struct fault *fault);
void streams_free(struct streams *streams);

struct bufferevent *stream_accept(struct streams *streams, int fd, bool tls);
/* A stream for a link, which stream_connect then connects. */
struct bufferevent *stream_open(struct streams *streams, const struct smpp_peer *link);
bool stream_connect(struct bufferevent *stream, const union host_address *address);
void stream_tune(struct bufferevent *stream);
/* Frees it, with whatever is unwritten. */
void stream_close(struct bufferevent *stream);
/* Why the stream failed, when asked from its event callback. */
const char *stream_failure(struct bufferevent *stream);
