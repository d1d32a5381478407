#include "channels/drivers/sip/media/fax_relay.h"

#include <spandsp.h>
#include <stdlib.h>

#include "channels/drivers/sip/media/udptl.h"
#include "gateway/base/memory.h"

enum { JUMP = 1000 }; /* packets, either way; beyond it the sequence has restarted */

struct fax_relay {
    struct t38_terms terms;
    t38_gateway_state_t *gateway;
    void (*send)(void *arg, const uint8_t *datagram, size_t len);
    void *arg;
    struct udptl_sender sender;
    uint16_t next; /* the sequence number that is due from the peer */
    unsigned expected, lost, repaired;
};

static int on_packet(t38_core_state_t *core, void *arg, const uint8_t *packet, int len, int count)
{
    struct fax_relay *relay = arg;
    uint8_t bytes[UDPTL_DATAGRAM_MAX];
    struct writer datagram = WRITER_OVER(bytes, sizeof bytes);
    (void)core;

    if (!udptl_write(&relay->sender, (struct reader){ packet, (size_t)len },
                     relay->terms.redundancy ? UDPTL_COPIES : 0,
                     MIN(relay->terms.datagram_max, sizeof bytes), &datagram))
        return -1;
    /* More than one is asked for when no packet follows soon that could repeat this. */
    while (count-- > 0)
        relay->send(relay->arg, bytes, datagram.len);
    return 0;
}

struct fax_relay *fax_relay_new(const struct t38_terms *terms,
                                void (*send)(void *arg, const uint8_t *datagram, size_t len),
                                void *arg)
{
    struct fax_relay *relay = MEMORY_NEW(struct fax_relay);

    relay->terms = *terms;
    relay->send = send;
    relay->arg = arg;
    relay->gateway = memory_checked(t38_gateway_init(NULL, on_packet, relay));
    t38_gateway_set_transmit_on_idle(relay->gateway, true);
    t38_gateway_set_ecm_capability(relay->gateway, true);
    t38_gateway_set_supported_modems(
        relay->gateway, T30_SUPPORT_V27TER | (terms->bit_rate >= 9600 ? T30_SUPPORT_V29 : 0) |
                            (terms->bit_rate >= 14400 ? T30_SUPPORT_V17 : 0));
    t38_set_t38_version(t38_gateway_get_t38_core_state(relay->gateway), 0);
    return relay;
}

void fax_relay_free(struct fax_relay *relay)
{
    if (!relay)
        return;
    t38_gateway_free(relay->gateway);
    free(relay);
}

bool fax_relay_take(struct fax_relay *relay, struct reader bytes)
{
    t38_core_state_t *core = t38_gateway_get_t38_core_state(relay->gateway);
    struct udptl_datagram datagram;

    if (!udptl_read(bytes, &datagram))
        return false;
    int missed = (int16_t)(datagram.sequence - relay->next);
    if (abs(missed) > JUMP) {
        if (datagram.sequence >> 14 == RTP_VERSION) /* audio that was still on its way */
            return false;
        missed = 0;
    }
    if (missed < 0)
        return true;
    int copies = MIN(missed, (int)datagram.count - 1);
    relay->expected += (unsigned)missed + 1;
    relay->lost += (unsigned)missed;
    relay->repaired += (unsigned)copies;
    relay->next = (uint16_t)(datagram.sequence + 1);
    for (int back = copies; back >= 0; back--) {
        /* The zeros after it are in case the library reads past a packet that is cut short. */
        uint8_t packet[UDPTL_PACKET_MAX + 4] = { 0 };
        size_t len = datagram.packets[back].left;
        if (len && len <= UDPTL_PACKET_MAX && reader_bytes(&datagram.packets[back], packet, len))
            t38_core_rx_ifp_packet(core, packet, (int)len, (uint16_t)(datagram.sequence - back));
    }
    return true;
}

void fax_relay_play(struct fax_relay *relay, int16_t block[DRIVER_BLOCK_SAMPLES])
{
    t38_gateway_tx(relay->gateway, block, DRIVER_BLOCK_SAMPLES);
}

void fax_relay_send(struct fax_relay *relay, int16_t block[DRIVER_BLOCK_SAMPLES])
{
    t38_gateway_rx(relay->gateway, block, DRIVER_BLOCK_SAMPLES);
}

void fax_relay_count(const struct fax_relay *relay, struct call_quality *quality)
{
    quality->expected += relay->expected;
    quality->lost += relay->lost;
    quality->repaired += relay->repaired;
}
