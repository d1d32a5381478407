#include "channels/drivers/sip/response.h"

#include "channels/drivers/q850.h"
#include "gateway/base/text.h"

static enum call_cause cause_of_code(uint16_t code)
{
    switch (code) {
    case 486:
    case 600:
        return CALL_BUSY;
    case 408:
    case 487:
        return CALL_NO_ANSWER;
    case 404:
    case 410:
    case 484:
    case 485:
    case 604:
        return CALL_UNASSIGNED;
    case 480:
    case 502:
        return CALL_UNREACHABLE;
    case 403:
    case 433:
    case 603:
    case 607:
    case 608:
        return CALL_REJECTED;
    case 500:
    case 503:
    case 504:
        return CALL_CONGESTION;
    case 401: /* our password was not enough */
    case 407:
        return CALL_PORT_DOWN;
    default:
        return CALL_FAILED;
    }
}

static bool has_q850_cause(const struct sip_hdr *header, const struct sip_msg *msg, void *cause)
{
    (void)msg;
    return re_regex(header->val.p, header->val.l, "Q.850") == 0 &&
           msg_param_decode(&header->val, "cause", cause) == 0;
}

enum call_cause sip_response_cause(const struct sip_msg *response, char *detail, size_t size)
{
    enum call_cause cause = cause_of_code(response->scode);
    struct pl q850;

    if (!sip_msg_hdr_apply(response, true, SIP_HDR_REASON, has_q850_cause, &q850)) {
        text_format(detail, size, "SIP %u", response->scode);
        return cause;
    }
    text_format(detail, size, "SIP %u, Q.850 %u", response->scode, pl_u32(&q850));
    /* A gateway's cause (RFC 6432) is the more exact, where it speaks of the called line. */
    enum call_cause exact = q850_to_cause((int)(pl_u32(&q850) & 0x7f), true);
    bool telling = exact != CALL_NORMAL && exact != CALL_FAILED && exact != CALL_PORT_DOWN;
    return telling && cause != CALL_PORT_DOWN ? exact : cause;
}

struct sip_refusal sip_refusal_for(enum call_cause cause)
{
    static const struct sip_refusal refusals[] = {
        [CALL_NORMAL] = { 603, "Decline" },
        [CALL_BUSY] = { 486, "Busy Here" },
        [CALL_NO_ANSWER] = { 408, "Request Timeout" },
        [CALL_UNASSIGNED] = { 404, "Not Found" },
        [CALL_UNREACHABLE] = { 480, "Temporarily Unavailable" },
        [CALL_REJECTED] = { 603, "Decline" },
        [CALL_CONGESTION] = { 503, "Service Unavailable" },
        [CALL_FAILED] = { 500, "Server Internal Error" },
        [CALL_PORT_DOWN] = { 503, "Service Unavailable" },
    };
    return refusals[cause];
}
