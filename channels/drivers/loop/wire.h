/* wire.h - frames on one connection between a worker and the exchange.
 *
 * A frame is a type octet, a 32-bit call id, a 16-bit length and the payload. Numbers are
 * big-endian; samples are in the machine's own order. */
#pragma once
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"

enum { WIRE_VERSION = 1, WIRE_PAYLOAD_MAX = 320, WIRE_INPUT_SIZE = 128 * 1024 };

enum wire_type {
    WIRE_HELLO,   /* version, channels (16 bits), real time (0 or 1); first, from each end */
    WIRE_SETUP,   /* ring_ms (32 bits), withheld (0 or 1), calling and called after their lengths */
    WIRE_ANSWER,  /* nothing */
    WIRE_AUDIO,   /* one block */
    WIRE_RELEASE, /* enum call_cause */
};

struct wire_frame {
    uint8_t type;
    uint32_t call_id;
    struct reader payload; /* valid until the next wire_receive */
};

struct event_base;

struct wire {
    const char *failure; /* once set, the connection is of no more use */
    int fd;
    struct event *readable, *writable;
    struct writer output;
    struct reader unread;
    uint8_t input[WIRE_INPUT_SIZE];
};

/* Takes fd. `ready` is called when there is something to receive or room to flush. */
void wire_open(struct wire *wire, struct event_base *base, int fd,
               void (*ready)(int fd, short what, void *arg), void *arg);
void wire_close(struct wire *wire);

/* One read. Take its frames with wire_next before the next. */
void wire_receive(struct wire *wire);
bool wire_next(struct wire *wire, struct wire_frame *frame);

/* Frames gather until wire_flush, which makes one write of them. */
void wire_put(struct wire *wire, enum wire_type type, uint32_t call_id, const void *payload,
              size_t len);
void wire_flush(struct wire *wire);
