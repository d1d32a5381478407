#include "channels/drivers/sip/registrar/signalling.h"

#include <stdlib.h>

#include "channels/drivers/sip/leg.h"
#include "channels/drivers/sip/registrar/bindings.h"
#include "channels/drivers/sip/registrar/guard.h"
#include "channels/drivers/sip/registrar/ticket.h"
#include "channels/drivers/sip/response.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { SCAN_EVERY_MS = 5000, RESTORE_AGAIN_MS = 1000, STOP_WITHIN_MS = 1000, STOP_POLL_MS = 10 };

struct signalling {
    struct sip_recipient recipient;
    struct registrar_profile profile;
    struct sip_sockets sockets;
    struct sip_legs legs;
    struct sip_bindings bindings;
    struct tmr
        timer; /* the next try at restoring, the next scan, or the next look while stopping */
    bool restored, up;
    int64_t stop_by_ms; /* 0 while it runs */
    char trouble[SIP_DETAIL_SIZE];
    struct sip_guard guard;
};

static struct signalling *registrar_of(const struct sip_visit *visit)
{
    return CONTAINER_OF(visit->guard, struct signalling, guard);
}

/* RFC 3261 10.3: the answer lists what is registered. */
static void confirm(struct sip_visit *visit)
{
    struct registration current;
    char headers[SIP_CONTACT_SIZE + 64] = "";

    if (sip_bindings_find(&registrar_of(visit)->bindings, visit->account.line, &current)) {
        int left_s = (int)((current.left_ms + 999) / 1000);
        TEXT_FORMAT(headers, "Contact: <%s>;expires=%d\r\nExpires: %d\r\n", current.contact, left_s,
                    left_s);
    }
    sip_visit_answer(visit, 200, "OK", headers);
}

static void on_stored(void *arg, const struct login_request *stored)
{
    struct sip_visit *visit = arg;
    struct sip_bindings *bindings = &registrar_of(visit)->bindings;

    if (stored->result == LOGIN_FAILED) {
        sip_visit_postpone(visit);
    } else if (stored->result == LOGIN_UNKNOWN) {
        sip_visit_answer(visit, 403, "Forbidden", "");
    } else {
        sip_bindings_apply(bindings, &stored->registration);
        confirm(visit);
    }
}

/* The account says which line registers, whatever To says. */
static void take_register(struct signalling *registrar, struct sip_visit *visit)
{
    struct login_request request = { .kind = LOGIN_REGISTER, .account = visit->account };
    enum sip_wish wish = sip_register_read(
        visit->request, registrar->profile.settings->max_expiry.ms, &request.registration);

    TEXT_COPY(request.registration.line, visit->account.line);
    if (wish == WISH_MALFORMED)
        sip_visit_answer(visit, 400, "Bad Contact", "");
    else if (wish == WISH_QUERY)
        confirm(visit);
    else
        sip_ticket_post(registrar->legs.reports, &request, on_stored, visit);
}

/* The account says who calls, whatever From and its kin say. */
static struct sip_parties read_parties(const struct sip_visit *visit)
{
    struct sip_parties parties;

    sip_parties_read(visit->request, "", &parties);
    TEXT_COPY(parties.calling, visit->account.line);
    return parties;
}

static bool is_method(const struct sip_msg *request, const char *method)
{
    return pl_strcmp(&request->met, method) == 0;
}

static void on_admitted(struct sip_visit *visit)
{
    struct signalling *registrar = registrar_of(visit);

    if (is_method(visit->request, "REGISTER")) {
        take_register(registrar, visit);
        return;
    }
    const struct sip_parties parties = read_parties(visit);
    const struct sip_way way = visit->way;
    struct sip_msg *invite = sip_visit_hand_over(visit);
    sip_legs_invited(&registrar->legs, &way, invite, &parties);
    mem_deref(invite);
}

/* No login has said who calls, so the log has what the request claims. */
static void on_turned_away(struct sip_guard *guard, const struct sip_msg *request,
                           enum call_refusal why)
{
    struct sip_parties parties;

    if (!is_method(request, "INVITE"))
        return;
    sip_parties_read(request, "", &parties);
    sip_legs_refused(&CONTAINER_OF(guard, struct signalling, guard)->legs, &parties, why);
}

static struct signalling *registrar_at(struct sip_member *member)
{
    return CONTAINER_OF(sip_sockets_of(member), struct signalling, sockets);
}

/* A router may be a trunk's peer as well as a device of ours, on the same port. */
static enum sip_claim claim(struct sip_member *member, const struct sip_msg *request)
{
    struct sip_proof proof;

    if (is_method(request, "REGISTER") || sip_proof_read(request, &proof))
        return CLAIM_CERTAIN;
    if (is_method(request, "INVITE") && sip_bindings_know(&registrar_at(member)->bindings, request))
        return CLAIM_DEVICE;
    return CLAIM_ANY_HOST;
}

static void on_refused(struct sip_member *member, const struct sip_msg *invite,
                       enum call_refusal why)
{
    struct sip_parties parties;

    sip_parties_read(invite, "", &parties);
    sip_legs_refused(&registrar_at(member)->legs, &parties, why);
}

/* libre answers at the port in Via unless the sender asks for rport. Behind NAT only the source
 * will do. */
static void answer_at_source(const struct sip_msg *request)
{
    sa_set_port(&((struct sip_via *)&request->via)->addr, sa_port(&request->src));
}

static bool take(struct sip_member *member, const struct sip_msg *request)
{
    struct signalling *registrar = registrar_at(member);
    struct sip_way way = sip_sockets_member_way(member);

    answer_at_source(request);
    if (is_method(request, "NOTIFY")) /* some adapters' keep-alive */
        sip_reply(way.sip, request, 200, "OK");
    else if (is_method(request, "SUBSCRIBE") || is_method(request, "PUBLISH"))
        sip_reply(way.sip, request, 489, "Bad Event");
    else if (registrar->stop_by_ms && is_method(request, "REGISTER"))
        sip_reply(way.sip, request, 503, "Service Unavailable");
    else if (!registrar->stop_by_ms &&
             (is_method(request, "REGISTER") || is_method(request, "INVITE")))
        sip_guard_check(&registrar->guard, &way, request);
    else
        return false;
    return true;
}

/* From has the centre's number just as it is set, since the telephone knows us by it. */
static void dial(struct signalling *registrar, const struct sip_note *order)
{
    struct sip_addressing addressing = { 0 };
    struct sip_target target;
    char host[SIP_HOST_SIZE];

    if (!sip_bindings_target(&registrar->bindings, order->parties.line, &target)) {
        sip_legs_decline(&registrar->legs, order, CALL_PORT_DOWN, "the device is away");
        return;
    }
    re_snprintf(host, sizeof host, "%J", &target.way.visible);
    TEXT_COPY(addressing.uri, target.contact);
    sip_uri_format(addressing.to, order->parties.called, host);
    sip_uri_format(addressing.from, *order->parties.calling ? order->parties.calling : "anonymous",
                   host);
    sip_legs_dial(&registrar->legs, order, &target.way, target.hop, &addressing);
}

static void on_lost(struct sip_legs *legs, const char *hop, int err)
{
    (void)err;
    sip_bindings_lost(&CONTAINER_OF(legs, struct signalling, legs)->bindings, hop);
}

/* A device that asks us for a password is left alone until it next answers. The call costs its
 * messages no retry, and would otherwise be made again at once. */
static bool on_call_refused(struct sip_legs *legs, const struct sip_msg *response, bool final)
{
    char detail[SIP_DETAIL_SIZE], hop[SIP_HOST_SIZE];
    (void) final;

    if (sip_response_cause(response, detail, sizeof detail) != CALL_PORT_DOWN)
        return false;
    sip_hop_format(hop, &response->src, response->tp);
    log_warning("a SIP device wants a password for our calls; turn that off in the device",
                LOG_TEXT("device", hop), LOG_TEXT("response", detail));
    on_lost(legs, hop, 0);
    return false;
}

static void scan(void *arg)
{
    struct signalling *registrar = arg;
    struct sip_note note = { .kind = NOTE_STATUS };
    struct fault fault;
    bool failed =
        sip_sockets_scan(&registrar->sockets, sip_guard_is_idle(&registrar->guard), &fault);
    char trouble[SIP_DETAIL_SIZE];

    tmr_start(&registrar->timer, SCAN_EVERY_MS, scan, registrar);
    TEXT_COPY(trouble, failed ? fault.detail : "");
    /* One address that cannot be had must not cut off the devices on the others. */
    TEXT_COPY(note.detail, sip_sockets_any(&registrar->sockets) ? "" : trouble);
    if (text_equal(trouble, registrar->trouble) && registrar->up == !*note.detail)
        return;
    registrar->up = !*note.detail;
    sip_mail_post(registrar->legs.reports, &note);
    TEXT_COPY(registrar->trouble, trouble);
    if (failed)
        log_warning("the registrar cannot listen", LOG_TEXT("reason", trouble));
    else
        log_info("registrar up");
}

static void restore(void *registrar);

/* Nothing listens and nothing is dialled before this, or a registration could be taken for lost. */
static void on_restored(void *arg, const struct login_request *answer)
{
    struct signalling *registrar = arg;

    if (answer->result != LOGIN_DONE) {
        tmr_start(&registrar->timer, RESTORE_AGAIN_MS, restore, registrar);
        return;
    }
    for (size_t i = 0; i < answer->restored_count; i++)
        sip_bindings_restore(&registrar->bindings, &answer->restored[i]);
    registrar->restored = true;
    scan(registrar);
}

static void restore(void *arg)
{
    struct signalling *registrar = arg;

    sip_ticket_post(registrar->legs.reports, &(struct login_request){ .kind = LOGIN_RESTORE },
                    on_restored, registrar);
}

static void change(struct signalling *registrar, struct registrar_profile *profile)
{
    bool first = !registrar->profile.settings;

    registrar->profile = *profile;
    registrar->legs.settings = profile->calls;
    registrar->bindings.keep_alive_ms = profile->settings->keep_alive.ms;
    free(profile);
    if (first)
        restore(registrar);
    else if (registrar->restored)
        scan(registrar);
}

static void stop_once_cleared(void *arg)
{
    struct signalling *registrar = arg;

    if (sip_sockets_busy(&registrar->sockets) && clock_steady_ms() < registrar->stop_by_ms) {
        tmr_start(&registrar->timer, STOP_POLL_MS, stop_once_cleared, registrar);
        return;
    }
    tmr_cancel(&registrar->timer);
    sip_bindings_close(&registrar->bindings);
    sip_sockets_close(&registrar->sockets);
    sip_mail_post(registrar->legs.reports, &(struct sip_note){ .kind = NOTE_STOPPED });
    free(registrar);
}

static void obey(struct sip_recipient *recipient, const struct sip_note *order)
{
    struct signalling *registrar = CONTAINER_OF(recipient, struct signalling, recipient);

    if (order->kind == NOTE_OWN) {
        change(registrar, order->data);
    } else if (order->kind == NOTE_LOGIN) {
        sip_ticket_answer(order->data);
    } else if (order->kind == NOTE_DIAL) {
        dial(registrar, order);
    } else if (order->kind == NOTE_STOP) {
        registrar->stop_by_ms = clock_steady_ms() + STOP_WITHIN_MS;
        sip_guard_close(&registrar->guard);
        sip_legs_clear(&registrar->legs);
        stop_once_cleared(registrar);
    } else {
        sip_legs_obey(&registrar->legs, order);
    }
}

struct sip_recipient *registrar_signalling_new(struct sip_mail *reports)
{
    struct signalling *registrar = MEMORY_NEW(struct signalling);

    registrar->recipient.obey = obey;
    registrar->sockets.profile = &registrar->profile;
    registrar->sockets.model =
        (struct sip_member){ .claim = claim, .take = take, .refused = on_refused };
    registrar->legs = (struct sip_legs){
        .name = "registrar", .reports = reports, .lost = on_lost, .refused = on_call_refused
    };
    registrar->bindings =
        (struct sip_bindings){ .sockets = &registrar->sockets, .reports = reports };
    registrar->guard.reports = reports;
    registrar->guard.admitted = on_admitted;
    registrar->guard.refused = on_turned_away;
    sip_bindings_init(&registrar->bindings);
    sip_guard_init(&registrar->guard);
    TEXT_COPY(registrar->trouble, "starting");
    return &registrar->recipient;
}
