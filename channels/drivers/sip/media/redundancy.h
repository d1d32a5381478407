/* redundancy.h - RTP payloads that repeat the audio of earlier packets (RFC 2198). No I/O. */
#pragma once
#include "channels/drivers/driver.h"
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"

enum {
    RED_COPIES_MAX = 3, /* that we send */
    RED_BLOCKS_MAX = 16,
    RED_PAYLOAD_MAX = (RED_COPIES_MAX + 1) * (4 + DRIVER_BLOCK_SAMPLES),
};

struct red_block {
    int payload_type;
    uint32_t timestamp;
    struct reader data;
};

/* The last block is the packet's own. Returns their number, or 0 when the payload is malformed. */
size_t red_read(struct reader payload, uint32_t timestamp, struct red_block blocks[RED_BLOCKS_MAX]);

struct red_history { /* it starts as zeros */
    unsigned count;
    struct red_copy {
        int payload_type;
        uint32_t timestamp;
        size_t len;
        uint8_t data[DRIVER_BLOCK_SAMPLES];
    } ring[RED_COPIES_MAX];
};

/* Writes the block after that many earlier ones, and remembers it. */
void red_write(struct red_history *history, unsigned copies, const struct red_block *block,
               struct writer *out);
