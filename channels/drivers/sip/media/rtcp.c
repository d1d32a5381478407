#include "channels/drivers/sip/media/rtcp.h"

enum { SENDER_REPORT = 200, RECEIVER_REPORT, SOURCE_DESCRIPTION, BYE };
enum { VERSION = 2, CNAME = 1, BLOCK_SIZE = 24, SENDER_INFO_SIZE = 20, LOST_MAX = 0x7fffff };

#define NTP_1970_S UINT64_C(2208988800)

static void write_header(struct writer *out, unsigned count, uint8_t type, size_t len,
                         uint32_t ssrc)
{
    writer_u8(out, (uint8_t)(VERSION << 6 | count));
    writer_u8(out, type);
    writer_be16(out, (uint16_t)(1 + len / 4));
    writer_be32(out, ssrc);
}

static void write_block(const struct rtcp_state *state, const struct reception *reception,
                        int64_t now_us, struct writer *out)
{
    uint32_t lost = reception_lost(reception), expected = reception->expected - state->expected;
    uint32_t fraction = expected && lost > state->lost ? (lost - state->lost) * 256 / expected : 0;
    int64_t since_us = now_us - state->their_arrival_us;

    writer_be32(out, reception->ssrc);
    writer_be32(out, (fraction > UINT8_MAX ? UINT8_MAX : fraction) << 24 |
                         ((lost - reception->lost_before_run) & LOST_MAX));
    writer_be32(out, reception->highest);
    writer_be32(out, (uint32_t)reception->jitter);
    writer_be32(out, state->their_time);
    writer_be32(out, state->their_time && since_us > 0 ? (uint32_t)(since_us * 1024 / 15625) : 0);
}

void rtcp_write(struct rtcp_state *state, const struct rtp_sending *sending,
                const struct reception *reception, int64_t now_us, bool last, struct writer *out)
{
    bool sender = sending->packets != state->sent;
    unsigned blocks = reception->expected != state->expected;
    size_t name_len = strlen(state->name), item_len = (2 + name_len) / 4 * 4 + 4;

    write_header(out, blocks, sender ? SENDER_REPORT : RECEIVER_REPORT,
                 (sender ? SENDER_INFO_SIZE : 0U) + blocks * BLOCK_SIZE, sending->ssrc);
    if (sender) {
        writer_be32(out, (uint32_t)((uint64_t)now_us / 1000000 + NTP_1970_S));
        writer_be32(out, (uint32_t)(((uint64_t)now_us % 1000000 << 32) / 1000000));
        writer_be32(out, sending->timestamp);
        writer_be32(out, sending->packets);
        writer_be32(out, sending->octets);
    }
    if (blocks)
        write_block(state, reception, now_us, out);
    state->sent = sending->packets;
    state->expected = reception->expected;
    state->lost = reception_lost(reception);

    write_header(out, 1, SOURCE_DESCRIPTION, item_len, sending->ssrc);
    writer_u8(out, CNAME);
    writer_u8(out, (uint8_t)name_len);
    writer_text(out, state->name);
    for (size_t len = 2 + name_len; len < item_len; len++)
        writer_u8(out, 0);
    if (last)
        write_header(out, 1, BYE, 0, sending->ssrc);
}

static void read_block(struct rtcp_state *state, const struct rtp_sending *sending,
                       struct reader block)
{
    uint32_t ssrc, loss, highest, jitter;

    if (!reader_be32(&block, &ssrc) || !reader_be32(&block, &loss) ||
        !reader_be32(&block, &highest) || !reader_be32(&block, &jitter) || ssrc != sending->ssrc)
        return;
    uint16_t sent_since = (uint16_t)(sending->sequence - 1U - highest);
    if (sent_since >= sending->packets)
        return;
    uint32_t lost = loss & (LOST_MAX + 1) ? 0 : loss & LOST_MAX; /* duplicates make it negative */
    state->far_expected = sending->packets - sent_since;
    state->far_lost = lost < state->far_expected ? lost : state->far_expected;
    state->far_jitter = jitter;
}

static void read_report(struct rtcp_state *state, const struct rtp_sending *sending,
                        struct reader report, bool from_sender, unsigned blocks, int64_t arrived_us)
{
    struct reader part;

    if (!reader_take(&report, 4 + (from_sender ? SENDER_INFO_SIZE : 0U), &part))
        return;
    if (from_sender) { /* the middle of its NTP time */
        reader_be32(&(struct reader){ part.next + 6, 4 }, &state->their_time);
        state->their_arrival_us = arrived_us;
    }
    for (; blocks && reader_take(&report, BLOCK_SIZE, &part); blocks--)
        read_block(state, sending, part);
}

bool rtcp_read(struct rtcp_state *state, const struct rtp_sending *sending, struct reader packet,
               int64_t arrived_us)
{
    bool any = false;
    uint8_t first, type;
    uint16_t words;
    struct reader body;

    while (reader_u8(&packet, &first) && first >> 6 == VERSION && reader_u8(&packet, &type) &&
           reader_be16(&packet, &words) && reader_take(&packet, (size_t)4 * words, &body)) {
        any |= type >= SENDER_REPORT && type <= BYE;
        if (type == SENDER_REPORT || type == RECEIVER_REPORT)
            read_report(state, sending, body, type == SENDER_REPORT, first & 0x1fU, arrived_us);
    }
    return any;
}
