#include "channels/drivers/sip/media/udptl.h"

/* Lengths are those of X.691 10.9: one octet, or two that start with the bits 10. */
enum { LONG_FORM = 0x80, FRAGMENTED = 0xc0, PARITY = 0x80, OVERHEAD = 6 };

static bool read_length(struct reader *bytes, size_t *len)
{
    uint8_t first, second;

    if (!reader_u8(bytes, &first) || first >= FRAGMENTED)
        return false;
    *len = first;
    if (first < LONG_FORM)
        return true;
    if (!reader_u8(bytes, &second))
        return false;
    *len = (size_t)(first - LONG_FORM) << 8 | second;
    return true;
}

static bool read_packet(struct reader *bytes, struct reader *packet)
{
    size_t len;
    return read_length(bytes, &len) && reader_take(bytes, len, packet);
}

bool udptl_read(struct reader bytes, struct udptl_datagram *out)
{
    uint8_t recovery;
    size_t copies;

    out->count = 1;
    if (!reader_be16(&bytes, &out->sequence) || !read_packet(&bytes, &out->packets[0]) ||
        !reader_u8(&bytes, &recovery))
        return false;
    if (recovery == PARITY)
        return true;
    if (recovery != 0 || !read_length(&bytes, &copies))
        return false;
    for (; out->count <= copies && out->count < UDPTL_PACKETS_MAX; out->count++)
        if (!read_packet(&bytes, &out->packets[out->count]))
            return false;
    return true;
}

static void write_packet(struct writer *out, struct reader packet)
{
    if (packet.left < LONG_FORM)
        writer_u8(out, (uint8_t)packet.left);
    else
        writer_be16(out, (uint16_t)(LONG_FORM << 8 | packet.left));
    writer_bytes(out, packet.next, packet.left);
}

static struct reader earlier(const struct udptl_sender *sender, unsigned back)
{
    unsigned index = (sender->count - back) % UDPTL_COPIES;
    return (struct reader){ sender->ring[index].bytes, sender->ring[index].len };
}

bool udptl_write(struct udptl_sender *sender, struct reader packet, unsigned copies,
                 size_t datagram_max, struct writer *out)
{
    size_t size = OVERHEAD + packet.left;
    unsigned fitting = 0;

    if (packet.left > UDPTL_PACKET_MAX)
        return false;
    while (fitting < copies && fitting < sender->count &&
           (size += 2 + earlier(sender, fitting + 1).left) <= datagram_max)
        fitting++;
    writer_be16(out, (uint16_t)sender->count);
    write_packet(out, packet);
    writer_u8(out, 0);
    writer_u8(out, (uint8_t)fitting);
    for (unsigned back = 1; back <= fitting; back++)
        write_packet(out, earlier(sender, back));

    unsigned index = sender->count++ % UDPTL_COPIES;
    sender->ring[index].len = packet.left;
    memcpy(sender->ring[index].bytes, packet.next, packet.left);
    return true;
}
