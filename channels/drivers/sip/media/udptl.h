/* udptl.h - the datagrams that carry T.38's packets (T.38 9.1). Each repeats some that went before.
 * No I/O. */
#pragma once
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"

enum {
    UDPTL_COPIES = 3, /* that we send */
    UDPTL_PACKETS_MAX = 16,
    UDPTL_PACKET_MAX = 400,
    UDPTL_DATAGRAM_MAX = 1400,
};

struct udptl_datagram {
    uint16_t sequence;
    size_t count;
    struct reader packets[UDPTL_PACKETS_MAX]; /* its own, then ever older ones */
};

/* False when it is malformed. Parity, which a peer may send instead of copies, is passed over. */
bool udptl_read(struct reader bytes, struct udptl_datagram *out);

struct udptl_sender { /* it starts as zeros */
    unsigned count;
    struct {
        size_t len;
        uint8_t bytes[UDPTL_PACKET_MAX];
    } ring[UDPTL_COPIES];
};

/* With as many of the copies as fit in datagram_max. False for a packet that is too long. */
bool udptl_write(struct udptl_sender *sender, struct reader packet, unsigned copies,
                 size_t datagram_max, struct writer *out);
