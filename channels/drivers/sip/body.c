#include "channels/drivers/sip/body.h"

#include <string.h>

enum { BOUNDARY_MAX = 70 }; /* RFC 2046 5.1.1 */

struct part {
    struct msg_ctype type;
    struct pl disposition, content;
};

/* Without its end, which may be a bare LF. */
static struct pl take_line(struct pl *rest)
{
    const char *end = pl_strchr(rest, '\n');
    struct pl line = { rest->p, end ? (size_t)(end - rest->p) : rest->l };

    pl_advance(rest, (ssize_t)(line.l + (end != NULL)));
    line.l -= line.l && line.p[line.l - 1] == '\r';
    return line;
}

/* A header goes on over the lines that begin with white space. */
static struct pl take_header(struct pl *rest)
{
    struct pl header = take_line(rest);

    while (header.l && rest->l && (*rest->p == ' ' || *rest->p == '\t')) {
        struct pl more = take_line(rest);
        header.l = (size_t)(more.p + more.l - header.p);
    }
    return header;
}

static struct part read_part(struct pl text)
{
    struct part part = { 0 };
    struct pl name, value;

    for (struct pl header = take_header(&text); header.l; header = take_header(&text)) {
        if (re_regex(header.p, header.l, "[^: \t]+[ \t]*:[ \t]*[^]+", &name, NULL, NULL, &value))
            continue;
        if (!pl_strcasecmp(&name, "Content-Type") && msg_ctype_decode(&part.type, &value))
            part.type = (struct msg_ctype){ 0 };
        else if (!pl_strcasecmp(&name, "Content-Disposition"))
            part.disposition = value;
    }
    part.content = text;
    return part;
}

static bool is_delimiter(const struct pl *line, const struct pl *boundary, bool *is_last)
{
    if (line->l < 2 + boundary->l || memcmp(line->p, "--", 2) != 0 ||
        memcmp(line->p + 2, boundary->p, boundary->l) != 0)
        return false;
    struct pl tail = { line->p + 2 + boundary->l, line->l - 2 - boundary->l };
    *is_last = tail.l >= 2 && memcmp(tail.p, "--", 2) == 0;
    return *is_last || re_regex(tail.p, tail.l, "[^ \t]1", NULL) != 0;
}

/* What comes before the next delimiter. A body that lacks its last one ends there all the same. */
static struct pl take_part(struct pl *rest, const struct pl *boundary)
{
    struct pl text = { rest->p, 0 };
    bool is_last = false;

    while (rest->l) {
        struct pl line = take_line(rest);
        if (is_delimiter(&line, boundary, &is_last))
            break;
        text.l = (size_t)(rest->p - text.p);
    }
    if (is_last)
        rest->l = 0;
    return text;
}

/* An early session (RFC 3959) is not the call's own. */
static bool describes_the_call(const struct part *part)
{
    struct pl kind;

    return msg_ctype_cmp(&part->type, "application", "sdp") &&
           (re_regex(part->disposition.p, part->disposition.l, "[^; \t]+", &kind) != 0 ||
            pl_strcasecmp(&kind, "session") == 0);
}

/* NOLINTNEXTLINE(misc-no-recursion): SIP_BODY_DEPTH_MAX bounds it. */
static bool search(const struct part *part, int depth, struct pl *sdp)
{
    struct pl rest = part->content, boundary;

    if (describes_the_call(part) && part->content.l) {
        *sdp = part->content;
        return true;
    }
    if (pl_strcasecmp(&part->type.type, "multipart") || depth == SIP_BODY_DEPTH_MAX ||
        msg_param_decode(&part->type.params, "boundary", &boundary) || boundary.l > BOUNDARY_MAX)
        return false;
    take_part(&rest, &boundary); /* the preamble */
    while (rest.l) {
        struct part inner = read_part(take_part(&rest, &boundary));
        if (search(&inner, depth + 1, sdp))
            return true;
    }
    return false;
}

bool sip_body_find_sdp(const struct sip_msg *msg, struct pl *sdp)
{
    const struct sip_hdr *disposition = sip_msg_hdr(msg, SIP_HDR_CONTENT_DISPOSITION);
    struct part whole = { .type = msg->ctyp,
                          .disposition = disposition ? disposition->val : pl_null };

    pl_set_mbuf(&whole.content, msg->mb);
    if (pl_isset(&msg->clen)) /* a datagram may hold more (RFC 3261 18.3) */
        whole.content.l = MIN(whole.content.l, pl_u32(&msg->clen));
    return search(&whole, 0, sdp);
}

int sip_body_print(struct re_printf *out, void *sdp)
{
    const struct mbuf *text = sdp;

    if (!text)
        return re_hprintf(out, "Content-Length: 0\r\n\r\n");
    return re_hprintf(out, "Content-Type: application/sdp\r\nContent-Length: %zu\r\n\r\n%b",
                      text->end, text->buf, text->end);
}
