/* fax_relay.h - a T.38 gateway, by spandsp. The host's fax modem goes on exchanging audio, so a
 * call can change between T.38 and RTP at any time without its link knowing. No I/O or clock. */
#pragma once
#include "channels/drivers/driver.h"
#include "channels/drivers/sip/media/terms.h"
#include "gateway/base/reader.h"

struct fax_relay;

struct fax_relay *fax_relay_new(const struct t38_terms *terms,
                                void (*send)(void *arg, const uint8_t *datagram, size_t len),
                                void *arg);
void fax_relay_free(struct fax_relay *relay);

/* A datagram from the peer. False when it is not UDPTL. */
bool fax_relay_take(struct fax_relay *relay, struct reader datagram);
/* What the host is to hear. */
void fax_relay_play(struct fax_relay *relay, int16_t block[DRIVER_BLOCK_SAMPLES]);
/* What the host says. Overwrites the block. */
void fax_relay_send(struct fax_relay *relay, int16_t block[DRIVER_BLOCK_SAMPLES]);
/* Adds its packets to the counts. */
void fax_relay_count(const struct fax_relay *relay, struct call_quality *quality);
