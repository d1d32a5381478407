/* path.h - a media socket, and the peer's address for it. We send to where the peer's datagrams
 * come from (RFC 4961), since behind NAT that is not the address in its SDP. */
#pragma once
#include "channels/drivers/sip/call_settings.h"
#include "channels/drivers/sip/media/terms.h"

enum { MEDIA_DATAGRAM_MAX = 4096 };

struct media_path {
    int socket;
    bool from_anywhere;
    struct sa remote;     /* as the SDP says */
    struct sa signalling; /* the other host that may send */
    struct sa source;     /* unset until something has come */
    int64_t idle_ms;      /* since it last did; the owner adds to it */
};

/* A socket on the first free even port from *cursor on, which moves past it so that a port rests
 * between calls. Sets the port in *local. -1 and errno when there is none. */
int rtp_socket_open(const struct sip_call_settings *settings, struct sa *local, unsigned *cursor);
/* On the port after that socket's. -1 when it is taken, or beyond the range. */
int rtcp_socket_open(const struct sip_call_settings *settings, int rtp_socket);

void media_path_aim(struct media_path *path, const struct sa *remote, const struct sa *signalling);
/* Gives `take` what has come from a credible source, with its time of arrival on the wall clock.
 * The source is believed once `take` has returned true. */
void media_path_receive(struct media_path *path,
                        bool (*take)(void *arg, struct mbuf *datagram, int64_t arrived_us),
                        void *arg);
/* What cannot be sent now is a lost packet like any other. */
void media_path_send(const struct media_path *path, const uint8_t *bytes, size_t len);
