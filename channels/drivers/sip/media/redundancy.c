#include "channels/drivers/sip/media/redundancy.h"

enum { FOLLOWED = 0x80, LENGTH_BITS = 10, OFFSET_MAX = 0x3fff };

size_t red_read(struct reader payload, uint32_t timestamp, struct red_block blocks[RED_BLOCKS_MAX])
{
    size_t copies = 0;
    uint32_t header;
    uint8_t own_type;

    for (; payload.left && *payload.next & FOLLOWED; copies++) {
        if (copies == RED_BLOCKS_MAX - 1 || !reader_be32(&payload, &header))
            return 0;
        blocks[copies] = (struct red_block){ (int)(header >> 24) - FOLLOWED,
                                             timestamp - (header >> LENGTH_BITS & OFFSET_MAX),
                                             { NULL, header % (1U << LENGTH_BITS) } };
    }
    if (!reader_u8(&payload, &own_type))
        return 0;
    for (size_t i = 0; i < copies; i++)
        if (!reader_take(&payload, blocks[i].data.left, &blocks[i].data))
            return 0;
    blocks[copies] = (struct red_block){ own_type, timestamp, payload };
    return copies + 1;
}

void red_write(struct red_history *history, unsigned copies, const struct red_block *block,
               struct writer *out)
{
    const struct red_copy *chosen[RED_COPIES_MAX];
    size_t count = 0;

    for (unsigned back = copies < history->count ? copies : history->count; back > 0; back--) {
        const struct red_copy *copy = &history->ring[(history->count - back) % RED_COPIES_MAX];
        uint32_t offset = block->timestamp - copy->timestamp;
        if (offset > OFFSET_MAX)
            continue;
        writer_be32(out, (uint32_t)(FOLLOWED | copy->payload_type) << 24 | offset << LENGTH_BITS |
                             (uint32_t)copy->len);
        chosen[count++] = copy;
    }
    writer_u8(out, (uint8_t)block->payload_type);
    for (size_t i = 0; i < count; i++)
        writer_bytes(out, chosen[i]->data, chosen[i]->len);
    writer_bytes(out, block->data.next, block->data.left);

    struct red_copy *kept = &history->ring[history->count++ % RED_COPIES_MAX];
    kept->payload_type = block->payload_type;
    kept->timestamp = block->timestamp;
    kept->len = block->data.left;
    memcpy(kept->data, block->data.next, kept->len);
}
