/* stream.h - one call's RTP. It has no timer: its owner calls each step once every 20 ms. */
#pragma once
#include "channels/drivers/driver.h"
#include "channels/drivers/sip/call_settings.h"

#include <re/re.h>

enum g711_law { LAW_A, LAW_MU };

/* Static payload types (RFC 3551). */
enum { PAYLOAD_PCMU = 0, PAYLOAD_PCMA = 8 };

/* What offer and answer agreed. */
struct rtp_terms {
    struct sa remote;
    struct sa signalling; /* a peer behind NAT sends from this host instead */
    enum g711_law law;
    int audio_payload;
    int event_payload, our_event_payload; /* -1: no telephone-events */
    bool send, receive;
};

struct rtp_stream;

/* A socket on the first free even port from *cursor on, which moves past it so that a port rests
 * between calls. Sets the port in *local. -1 and errno when there is none. */
int rtp_socket_open(const struct sip_call_settings *settings, struct sa *local, unsigned *cursor);

/* Takes over the socket. */
struct rtp_stream *rtp_stream_new(const struct sip_call_settings *settings, int socket);
void rtp_stream_free(struct rtp_stream *stream);
void rtp_stream_agree(struct rtp_stream *stream, const struct rtp_terms *terms);

/* Takes in what has arrived. on_key must not free the stream. */
void rtp_stream_receive(struct rtp_stream *stream, void (*on_key)(void *arg, char key), void *arg);
/* False when there is no block this turn, because audio is late: send silence. */
bool rtp_stream_play(struct rtp_stream *stream, int16_t block[DRIVER_BLOCK_SAMPLES]);
/* Overwrites the block. */
void rtp_stream_send(struct rtp_stream *stream, int16_t block[DRIVER_BLOCK_SAMPLES]);

/* How long nothing has come although it should. */
int64_t rtp_stream_starved_ms(const struct rtp_stream *stream);
/* How long it will take to play what has come. */
int64_t rtp_stream_buffered_ms(const struct rtp_stream *stream);
