/* body.h - the SDP in a message's body, and ours in a message that we write. No I/O. */
#pragma once
#include "channels/drivers/sip/address.h"

enum { SIP_BODY_DEPTH_MAX = 4 };

/* Looks inside multipart bodies too, and passes over parts of other types, such as ISUP. *sdp
 * points into the message. */
bool sip_body_find_sdp(const struct sip_msg *msg, struct pl *sdp);
/* For libre's %H: the last headers and the body. sdp is a struct mbuf, or NULL for no body. */
int sip_body_print(struct re_printf *out, void *sdp);
