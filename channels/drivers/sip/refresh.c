#include "channels/drivers/sip/refresh.h"

#include "gateway/base/text.h"

struct sip_refresh sip_refresh_read(const struct sip_msg *msg)
{
    const struct sip_hdr *header = sip_msg_hdr(msg, SIP_HDR_SESSION_EXPIRES);
    struct sip_refresh refresh = { 0 };
    struct pl seconds, refresher = PL_INIT;

    if (!header)
        header = sip_msg_xhdr(msg, "x"); /* the compact form */
    if (!header || re_regex(header->val.p, header->val.l, "[0-9]+", &seconds) || !pl_u32(&seconds))
        return refresh;
    msg_param_decode(&header->val, "refresher", &refresher);

    /* A request can have the header from a proxy while its sender knows nothing of timers. */
    bool able = sip_msg_hdr_has_value(msg, SIP_HDR_SUPPORTED, "timer") ||
                sip_msg_hdr_has_value(msg, SIP_HDR_REQUIRE, "timer");
    bool by_server = pl_strcasecmp(&refresher, "uas") == 0 || (msg->req && !able);
    if (by_server == msg->req)
        refresh.every_ms = (uint64_t)pl_u32(&seconds) * 1000 / 2;
    TEXT_FORMAT(refresh.headers, "Session-Expires: %u;refresher=%s\r\n%s", pl_u32(&seconds),
                by_server ? "uas" : "uac", able ? "Require: timer\r\n" : "");
    return refresh;
}
