/* refresh.h - session timers (RFC 4028). We ask for none, since the media time-out finds a dead
 * call sooner, but we keep the one that a peer asks for. No I/O. */
#pragma once
#include <re/re.h>

struct sip_refresh {
    uint64_t every_ms; /* 0: refreshing is not our job */
    char headers[96];  /* whole lines, for the 200 to a request */
};

/* From an INVITE or UPDATE, or from the 200 to our INVITE. */
struct sip_refresh sip_refresh_read(const struct sip_msg *msg);
