#include "channels/drivers/sip/registrar/guard.h"

#include <stdlib.h>

#include "channels/drivers/sip/registrar/failure.h"
#include "channels/drivers/sip/registrar/ticket.h"
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { VISITS_MAX = 2000, VISITS_OF_A_HOST_MAX = 500, VISITS_OF_A_FAILING_HOST_MAX = 4 };

#define TRY_LATER "Retry-After: 5\r\n"

struct sip_msg *sip_visit_hand_over(struct sip_visit *visit)
{
    struct sip_msg *request = (struct sip_msg *)visit->request;

    list_unlink(&visit->le);
    tmr_cancel(&visit->delay);
    mem_deref(visit->transaction);
    free(visit);
    return request;
}

static void reply(struct sip_visit *visit, uint16_t code, const char *reason, const char *headers)
{
    if (visit->transaction) /* libre takes it over, and clears the pointer */
        sip_treplyf(&visit->transaction, NULL, visit->way.sip, visit->request, false, code, reason,
                    "%s" SIP_NO_BODY, headers);
}

void sip_visit_answer(struct sip_visit *visit, uint16_t code, const char *reason,
                      const char *headers)
{
    reply(visit, code, reason, headers);
    mem_deref(sip_visit_hand_over(visit));
}

void sip_visit_postpone(struct sip_visit *visit)
{
    visit->guard->refused(visit->guard, visit->request, REFUSAL_UNCHECKED);
    sip_visit_answer(visit, 503, "Service Unavailable", TRY_LATER);
}

static void on_cancel(void *visit)
{
    reply(visit, 487, "Request Terminated", "");
}

static void forbid(void *visit)
{
    sip_visit_answer(visit, 403, "Forbidden", "");
}

static void refuse(struct sip_visit *visit)
{
    char host[SIP_ADDRESS_SIZE];

    re_snprintf(host, sizeof host, "%j", &visit->request->src);
    sip_login_failure_report(host, visit->proof.user);
    visit->guard->refused(visit->guard, visit->request, REFUSAL_LOGIN);
    int64_t delay_ms = login_brake_fail(&visit->guard->brake, host, clock_steady_ms());
    tmr_start(&visit->delay, (uint64_t)delay_ms, forbid, visit);
}

static void on_account(void *arg, const struct login_request *found)
{
    struct sip_visit *visit = arg;

    if (found->result == LOGIN_FAILED) {
        sip_visit_postpone(visit);
    } else if (!sip_proof_holds(&visit->proof, visit->request, found->account.secret) ||
               found->result != LOGIN_DONE) {
        refuse(visit);
    } else if (!visit->transaction) {
        mem_deref(sip_visit_hand_over(visit));
    } else {
        visit->account = found->account;
        visit->guard->admitted(visit);
    }
}

/* Holding back the answers would not slow a host that sends many guesses at once. */
static bool has_room(const struct sip_guard *guard, const struct sa *source)
{
    char host[SIP_ADDRESS_SIZE];
    size_t all = 0, its_own = 0;

    for (struct le *le = guard->visits.head; le; le = le->next, all++)
        its_own += sa_cmp(&((struct sip_visit *)le->data)->request->src, source, SA_ADDR);
    re_snprintf(host, sizeof host, "%j", source);
    bool failing = login_brake_holds(&guard->brake, host, clock_steady_ms());
    return all < VISITS_MAX &&
           its_own < (failing ? VISITS_OF_A_FAILING_HOST_MAX : VISITS_OF_A_HOST_MAX);
}

/* MD5 alone, which every adapter knows. The passwords are too long to be found from a hash.
 * Statelessly, so that a scan costs no memory. */
static void challenge(struct sip_guard *guard, const struct sip_way *way,
                      const struct sip_msg *request, bool stale)
{
    char nonce[SIP_NONCE_SIZE];

    sip_nonce_issue(&guard->nonces, &request->src, clock_steady_ms(), nonce);
    sip_replyf(way->sip, request, 401, "Unauthorized",
               "WWW-Authenticate: Digest realm=\"" REGISTRAR_REALM "\", nonce=\"%s\", "
               "algorithm=MD5, qop=\"auth\"%s\r\n" SIP_NO_BODY,
               nonce, stale ? ", stale=true" : "");
}

static void open_visit(struct sip_guard *guard, const struct sip_way *way,
                       const struct sip_msg *request, const struct sip_proof *proof)
{
    struct sip_visit *visit = MEMORY_NEW(struct sip_visit);
    struct login_request find = { .kind = LOGIN_FIND };

    *visit = (struct sip_visit){
        .guard = guard, .request = mem_ref((void *)request), .way = *way, .proof = *proof
    };
    list_append(&guard->visits, &visit->le, visit);
    sip_strans_alloc(&visit->transaction, way->sip, request, on_cancel, visit);
    memory_checked(visit->transaction);
    TEXT_COPY(find.account.user, proof->user);
    sip_ticket_post(guard->reports, &find, on_account, visit);
}

static void turn_away(struct sip_guard *guard, const struct sip_way *way,
                      const struct sip_msg *request)
{
    guard->refused(guard, request, REFUSAL_UNCHECKED);
    sip_replyf(way->sip, request, 503, "Service Unavailable", TRY_LATER SIP_NO_BODY);
}

void sip_guard_check(struct sip_guard *guard, const struct sip_way *way,
                     const struct sip_msg *request)
{
    struct sip_proof proof;

    if (!sip_proof_read(request, &proof))
        challenge(guard, way, request, false);
    else if (!sip_nonce_use(&guard->nonces, &proof.digest.nonce, proof.count, &request->src,
                            clock_steady_ms()))
        challenge(guard, way, request, true);
    else if (!has_room(guard, &request->src))
        turn_away(guard, way, request);
    else
        open_visit(guard, way, request, &proof);
}

void sip_guard_init(struct sip_guard *guard)
{
    sip_nonces_init(&guard->nonces);
}

bool sip_guard_is_idle(const struct sip_guard *guard)
{
    return list_isempty(&guard->visits);
}

void sip_guard_close(struct sip_guard *guard)
{
    for (struct le *le = guard->visits.head, *next; le; le = next) {
        next = le->next;
        sip_visit_postpone(le->data);
    }
}
