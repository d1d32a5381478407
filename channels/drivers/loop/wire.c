#include "channels/drivers/loop/wire.h"

#include <errno.h>
#include <event2/event.h>
#include <sys/socket.h>
#include <unistd.h>

#include "gateway/base/memory.h"

/* Twice what 960 calls can have under way. */
enum { BACKLOG_MAX = 16 * 1024 * 1024 };

static const char peer_gone[] = "the other end has gone";

void wire_open(struct wire *wire, struct event_base *base, int fd,
               void (*ready)(int fd, short what, void *arg), void *arg)
{
    wire->fd = fd;
    wire->unread = (struct reader){ wire->input, 0 };
    wire->readable = memory_checked(event_new(base, fd, EV_READ | EV_PERSIST, ready, arg));
    wire->writable = memory_checked(event_new(base, fd, EV_WRITE, ready, arg));
    event_add(wire->readable, NULL);
}

void wire_close(struct wire *wire)
{
    event_free(wire->readable);
    event_free(wire->writable);
    close(wire->fd);
    writer_free(&wire->output);
}

static bool may_try_again(void)
{
    return errno == EAGAIN || errno == EINTR;
}

void wire_receive(struct wire *wire)
{
    size_t kept = wire->unread.left;
    memmove(wire->input, wire->unread.next, kept);
    ssize_t got = read(wire->fd, wire->input + kept, sizeof wire->input - kept);
    if (got == 0 || (got < 0 && !may_try_again()))
        wire->failure = peer_gone;
    wire->unread = (struct reader){ wire->input, kept + (got > 0 ? (size_t)got : 0) };
}

bool wire_next(struct wire *wire, struct wire_frame *frame)
{
    struct reader rest = wire->unread;
    uint16_t len;

    if (wire->failure || !reader_u8(&rest, &frame->type) || !reader_be32(&rest, &frame->call_id) ||
        !reader_be16(&rest, &len))
        return false;
    if (len > WIRE_PAYLOAD_MAX) {
        wire->failure = "the other end sent an oversized frame";
        return false;
    }
    if (!reader_take(&rest, len, &frame->payload))
        return false;
    wire->unread = rest;
    return true;
}

void wire_put(struct wire *wire, enum wire_type type, uint32_t call_id, const void *payload,
              size_t len)
{
    writer_u8(&wire->output, (uint8_t)type);
    writer_be32(&wire->output, call_id);
    writer_be16(&wire->output, (uint16_t)len);
    if (len)
        writer_bytes(&wire->output, payload, len);
}

void wire_flush(struct wire *wire)
{
    struct writer *output = &wire->output;
    if (wire->failure || !output->len)
        return;

    ssize_t sent = send(wire->fd, output->bytes, output->len, MSG_NOSIGNAL);
    if (sent > 0) {
        output->len -= (size_t)sent;
        memmove(output->bytes, output->bytes + sent, output->len);
    }
    if (sent < 0 && !may_try_again())
        wire->failure = peer_gone;
    else if (output->len > BACKLOG_MAX)
        wire->failure = "the other end has stopped reading";
    else if (output->len)
        event_add(wire->writable, NULL);
}
