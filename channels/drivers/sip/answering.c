#include "channels/drivers/sip/answering.h"

#include "channels/drivers/sip/body.h"
#include "gateway/base/text.h"

enum { GIVE_UP_MS = 64 * SIP_T1 };

static void stop_repeating(struct answering *answering)
{
    tmr_cancel(&answering->timer);
    answering->repeated = mem_deref(answering->repeated);
}

static void on_repeat_due(void *arg)
{
    struct answering *answering = arg;
    const struct sip_msg *invite = answering->invite;
    struct pl unused;
    struct sa to;

    answering->waited_ms += answering->interval_ms;
    if (answering->waited_ms >= GIVE_UP_MS) {
        stop_repeating(answering);
        answering_refuse(answering, 504, "No PRACK");
        answering->failed(answering->arg, ETIMEDOUT);
        return;
    }
    sip_reply_addr(&to, invite, msg_param_exists(&invite->via.params, "rport", &unused) == 0);
    sip_send(answering->way->sip, invite->sock, invite->tp, &to, answering->repeated);
    answering->interval_ms = MIN(2 * answering->interval_ms, SIP_T2);
    tmr_start(&answering->timer, answering->interval_ms, on_repeat_due, answering);
}

static void on_cancelled(void *arg)
{
    struct answering *answering = arg;

    answering_refuse(answering, 487, "Request Terminated");
    answering->failed(answering->arg, ECANCELED);
}

void answering_start(struct answering *answering, const struct sip_way *way,
                     const struct sip_msg *invite, void (*failed)(void *arg, int err), void *arg)
{
    answering_clear(answering);
    *answering = (struct answering){
        .way = way, .invite = mem_ref((void *)invite), .failed = failed, .arg = arg
    };
    sip_strans_alloc(&answering->transaction, way->sip, invite, on_cancelled, answering);
}

void answering_clear(struct answering *answering)
{
    stop_repeating(answering);
    mem_deref(answering->transaction);
    mem_deref((void *)answering->invite);
    *answering = (struct answering){ 0 };
}

static int respond(struct answering *answering, uint16_t code, const char *headers,
                   struct mbuf *sdp, bool repeats)
{
    stop_repeating(answering);
    int err =
        sip_treplyf(&answering->transaction, repeats ? &answering->repeated : NULL,
                    answering->way->sip, answering->invite, true, code,
                    code == 200 ? "OK" : "Ringing", "Contact: <%s>\r\n" SIP_CAPABILITIES "%s%H",
                    answering->way->contact, headers, sip_body_print, sdp);
    if (!err && repeats) {
        answering->interval_ms = SIP_T1;
        answering->waited_ms = 0;
        tmr_start(&answering->timer, SIP_T1, on_repeat_due, answering);
    }
    return err;
}

int answering_ring(struct answering *answering, bool reliably, struct mbuf *sdp)
{
    char headers[64] = "";

    if (reliably) {
        answering->rseq = 1U + rand_u16();
        TEXT_FORMAT(headers, "Require: 100rel\r\nRSeq: %u\r\n", answering->rseq);
    }
    return respond(answering, 180, headers, sdp, reliably);
}

int answering_accept(struct answering *answering, const char *headers, struct mbuf *sdp)
{
    return respond(answering, 200, headers, sdp, true);
}

void answering_refuse(struct answering *answering, uint16_t code, const char *reason)
{
    if (!answering->transaction)
        return;
    stop_repeating(answering);
    sip_treply(&answering->transaction, answering->way->sip, answering->invite, code, reason);
}

static bool is_our_prack(const struct answering *answering, const struct sip_msg *request)
{
    const struct sip_hdr *rack = sip_msg_hdr(request, SIP_HDR_RACK);
    struct pl rseq, sequence;

    return rack && pl_strcmp(&request->met, "PRACK") == 0 &&
           re_regex(rack->val.p, rack->val.l, "[0-9]+[ \t]+[0-9]+", &rseq, NULL, &sequence) == 0 &&
           pl_u32(&rseq) == answering->rseq && pl_u32(&sequence) == answering->invite->cseq.num;
}

bool answering_confirmed(struct answering *answering, const struct sip_msg *request)
{
    if (!answering->repeated)
        return false;
    if (answering->transaction ? !is_our_prack(answering, request)
                               : pl_strcmp(&request->met, "ACK") != 0 ||
                                     request->cseq.num != answering->invite->cseq.num)
        return false;
    stop_repeating(answering);
    return true;
}
