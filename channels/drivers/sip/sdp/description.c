#include "channels/drivers/sip/sdp/description.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

bool description_take_number(const char **text, unsigned *number)
{
    size_t digits = strspn(*text, "0123456789");

    if (digits == 0 || digits > 9)
        return false;
    *number = (unsigned)strtoul(*text, NULL, 10);
    *text += digits + strspn(*text + digits, " ");
    return true;
}

/* A host name, which RFC 8866 allows and nobody sends, leaves it without an address. */
static void read_connection(const char *text, struct sa *address)
{
    uint16_t port = sa_port(address);

    if (strlen(text) < strlen("IN IP4 ") || sa_set_str(address, text + strlen("IN IP4 "), port))
        sa_set_str(address, "0.0.0.0", port);
}

static bool is_visible(const char *text)
{
    for (; *text; text++)
        if (*text < ' ' || *text > '~')
            return false;
    return true;
}

static bool read_media(char *text, struct media_line *line)
{
    char *rest;
    unsigned port;

    if (!is_visible(text)) /* a line that we refuse is quoted in our answer */
        return false;
    line->kind = strtok_r(text, " ", &rest);
    const char *ports = strtok_r(NULL, " ", &rest);
    line->protocol = strtok_r(NULL, " ", &rest);
    if (!line->protocol || !description_take_number(&ports, &port) || port > UINT16_MAX)
        return false;
    line->formats = rest + strspn(rest, " ");
    sa_set_port(&line->address, (uint16_t)port);
    return true;
}

static void read_direction(const char *attribute, struct media_line *line)
{
    for (enum sdp_dir direction = SDP_INACTIVE; direction <= SDP_SENDRECV; direction++)
        if (text_equal(attribute, sdp_dir_name(direction)))
            line->direction = direction;
}

bool description_read(const struct pl *sdp, struct description *out)
{
    struct media_line session = { .direction = SDP_SENDRECV }, *line = &session;

    *out = (struct description){ .text = memory_zeroed(sdp->l + 1, 1) };
    if (sdp->l < 3 || memcmp(sdp->p, "v=0", 3) != 0)
        return false;
    for (size_t i = 0; i < sdp->l; i++)
        out->text[i] = (char)(sdp->p[i] == '\r' || sdp->p[i] == '\n' ? 0 : sdp->p[i]);
    read_connection("", &session.address);
    for (char *at = out->text, *next; at < out->text + sdp->l; line->end = at = next) {
        next = at + strlen(at) + 1;
        for (char *last = next - 2; last > at && *last == ' '; last--)
            *last = 0;
        if (text_starts_with(at, "m=")) {
            if (out->count == DESCRIPTION_LINES_MAX)
                return false;
            line = &out->lines[out->count++];
            *line = session;
            line->text = next;
            if (!read_media(at + 2, line))
                return false;
        } else if (text_starts_with(at, "c=")) {
            read_connection(at + 2, &line->address);
        } else if (text_starts_with(at, "a=")) {
            read_direction(at + 2, line);
        }
    }
    return true;
}

void description_clear(struct description *description)
{
    free(description->text);
}

const char *media_line_attribute(const struct media_line *line, const char *name,
                                 const char *previous)
{
    size_t len = strlen(name);

    for (const char *at = previous ? previous + strlen(previous) + 1 : line->text; at < line->end;
         at += strlen(at) + 1) {
        if (!text_starts_with(at, "a=") || strncasecmp(at + 2, name, len) != 0)
            continue;
        const char *value = at + 2 + len;
        if (!*value || *value == ':')
            return value + strspn(value, ": ");
    }
    return NULL;
}

unsigned media_line_number(const struct media_line *line, const char *name, unsigned otherwise)
{
    const char *value = media_line_attribute(line, name, NULL);
    unsigned number;

    return value && description_take_number(&value, &number) ? number : otherwise;
}

const char *media_line_about(const struct media_line *line, const char *name, int payload_type)
{
    unsigned number;

    for (const char *value = NULL; (value = media_line_attribute(line, name, value));)
        if (description_take_number(&value, &number) && number == (unsigned)payload_type)
            return value;
    return NULL;
}

struct sa media_line_rtcp(const struct media_line *line)
{
    const char *value = media_line_attribute(line, "rtcp", NULL);
    struct sa address = line->address;
    unsigned port;

    if (!value || !description_take_number(&value, &port) || port > UINT16_MAX)
        port = sa_port(&address) + 1U;
    else if (*value)
        read_connection(value, &address);
    sa_set_port(&address, (uint16_t)port);
    return address;
}
