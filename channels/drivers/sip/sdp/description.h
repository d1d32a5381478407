/* description.h - splits a peer's SDP (RFC 8866) into its media lines and their attributes.
 *
 * libre's SDP is not used: it cannot let an image line take the place of an audio line, which is
 * how most equipment changes to T.38. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include <re/re.h>

enum { DESCRIPTION_LINES_MAX = 16 };

struct media_line {
    const char *kind, *protocol, *formats;
    struct sa address;      /* with its port, which is 0 on a line that is turned off */
    enum sdp_dir direction; /* as the peer sees it */
    const char *text, *end; /* its other lines, each ending in NUL */
};

struct description {
    char *text;
    size_t count;
    struct media_line lines[DESCRIPTION_LINES_MAX];
};

/* Clear it whether or not it could be read. */
bool description_read(const struct pl *sdp, struct description *out);
void description_clear(struct description *description);

/* The value of the next attribute of that name after `previous`, or of the first. "" when it has no
 * value, NULL when there is none. Names are compared without regard to case. */
const char *media_line_attribute(const struct media_line *line, const char *name,
                                 const char *previous);
/* The number that an attribute starts with, or `otherwise`. */
unsigned media_line_number(const struct media_line *line, const char *name, unsigned otherwise);
/* What follows the payload type in its rtpmap or fmtp, or NULL. */
const char *media_line_about(const struct media_line *line, const char *name, int payload_type);
/* Where its RTCP goes (RFC 3605). */
struct sa media_line_rtcp(const struct media_line *line);

/* Reads a number of up to nine digits and the spaces after it. False when there is none. */
bool description_take_number(const char **text, unsigned *number);
