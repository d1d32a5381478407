/* stream.h - one call's media: RTP and RTCP, or T.38 in their place. It has no timer: its owner
 * calls each step once every 20 ms. */
#pragma once
#include "channels/drivers/driver.h"
#include "channels/drivers/sip/media/path.h"

struct rtp_stream;

/* Takes over the socket, which is from rtp_socket_open. */
struct rtp_stream *rtp_stream_new(const struct sip_call_settings *settings, int socket);
void rtp_stream_free(struct rtp_stream *stream);
void rtp_stream_agree(struct rtp_stream *stream, const struct rtp_terms *terms);

/* Takes in what has arrived. on_key must not free the stream. */
void rtp_stream_receive(struct rtp_stream *stream, void (*on_key)(void *arg, char key), void *arg);
/* False when there is no block this turn, because audio is late: send silence. */
bool rtp_stream_play(struct rtp_stream *stream, int16_t block[DRIVER_BLOCK_SAMPLES]);
/* Whether the block last played lacks a lost packet. */
bool rtp_stream_holed(const struct rtp_stream *stream);
/* Overwrites the block. */
void rtp_stream_send(struct rtp_stream *stream, int16_t block[DRIVER_BLOCK_SAMPLES]);
/* No later block holds DTMF, so none need be searched for it or held back. */
void rtp_stream_expect_no_keys(struct rtp_stream *stream);
/* Sends the last report. Nothing is to be sent after it. */
void rtp_stream_leave(struct rtp_stream *stream);

/* How long we have been silent and nothing has come, although it should. */
int64_t rtp_stream_starved_ms(const struct rtp_stream *stream);
/* How long T.38 has been agreed without any having come. */
int64_t rtp_stream_t38_unheard_ms(const struct rtp_stream *stream);
/* How long it will take to play what has come. */
int64_t rtp_stream_buffered_ms(const struct rtp_stream *stream);
struct call_quality rtp_stream_quality(struct rtp_stream *stream);
