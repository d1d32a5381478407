#include "channels/drivers/sip/agent.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "channels/drivers/sip/leg.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

#define DEBUG_MODULE "sip" /* libre's header insists on both */
#define DEBUG_LEVEL 0
#include <re/re_dbg.h>

enum {
    DESCRIPTORS_MAX = 65536, /* libre keeps a table, by default of 1024 */
    STOP_WITHIN_MS = 1000,
    STOP_POLL_MS = 10,
    STRANGER_LOG_EVERY_MS = 10 * 1000,
};

struct sip_agent {
    pthread_t thread;
    struct sip_mail *orders;
    struct sip_endpoint endpoint;
    struct sip_legs legs;
    struct tmr stop_timer;
    int64_t stop_by_ms; /* 0 while running */
    int64_t log_stranger_at_ms;
};

static bool is_method(const struct sip_msg *request, const char *method)
{
    return pl_strcmp(&request->met, method) == 0;
}

static void refuse_stranger(struct sip_agent *agent, const struct sip_msg *request)
{
    char host[SIP_HOST_SIZE];

    /* Statelessly, so that a scan costs no memory. */
    sip_reply(agent->endpoint.sip, request, 403, "Forbidden");
    if (clock_steady_ms() < agent->log_stranger_at_ms)
        return;
    agent->log_stranger_at_ms = clock_steady_ms() + STRANGER_LOG_EVERY_MS;
    re_snprintf(host, sizeof host, "%j", &request->src);
    log_warning("SIP request refused: not from server or allow",
                LOG_TEXT("trunk", agent->endpoint.profile->settings->name), LOG_TEXT("from", host));
}

static bool is_unknown_extension(const struct sip_hdr *header, const struct sip_msg *msg, void *arg)
{
    (void)msg;
    (void)arg;
    return pl_strcasecmp(&header->val, "timer") != 0;
}

/* Within a call the dialog's random tags are the proof, and any hop may send. An ACK or a BYE may
 * be for a call that only libre still knows; it checks their tags, and keeps nothing of them. */
static bool is_in_call(const struct sip_agent *agent, const struct sip_msg *request)
{
    return pl_isset(&request->to.tag) && (is_method(request, "ACK") || is_method(request, "BYE") ||
                                          sip_legs_own(&agent->legs, request));
}

static bool screen_request(const struct sip_msg *request, void *arg)
{
    struct sip_agent *agent = arg;
    struct sip *sip = agent->endpoint.sip;

    if (!sip_peer_owns(agent->legs.peer, &request->src) && !is_in_call(agent, request)) {
        refuse_stranger(agent, request);
        return true;
    }
    const struct sip_hdr *required =
        sip_msg_hdr_apply(request, true, SIP_HDR_REQUIRE, is_unknown_extension, NULL);
    if (!required || is_method(request, "ACK") || is_method(request, "CANCEL"))
        return false;
    sip_replyf(sip, request, 420, "Bad Extension", "Unsupported: %r\r\n" SIP_NO_BODY,
               &required->val);
    return true;
}

static bool on_other_request(const struct sip_msg *request, void *arg)
{
    struct sip_agent *agent = arg;
    struct sip *sip = agent->endpoint.sip;

    if (is_method(request, "UPDATE"))
        sip_legs_updated(&agent->legs, request);
    else if (is_method(request, "OPTIONS"))
        sip_replyf(sip, request, 200, "OK",
                   SIP_CAPABILITIES "Accept: application/sdp\r\n" SIP_NO_BODY);
    else if (is_method(request, "CANCEL"))
        sip_reply(sip, request, 481, "Transaction Does Not Exist");
    else
        sip_replyf(sip, request, 405, "Method Not Allowed", SIP_CAPABILITIES SIP_NO_BODY);
    return true;
}

static void on_invite(const struct sip_msg *invite, void *arg)
{
    struct sip_agent *agent = arg;

    if (agent->stop_by_ms)
        sip_reply(agent->endpoint.sip, invite, 503, "Service Unavailable");
    else
        sip_legs_invited(&agent->legs, invite);
}

static void stop_when_idle(void *arg)
{
    struct sip_agent *agent = arg;
    bool busy = sip_peer_busy(agent->legs.peer) || sip_endpoint_busy(&agent->endpoint);

    if (busy && clock_steady_ms() < agent->stop_by_ms)
        tmr_start(&agent->stop_timer, STOP_POLL_MS, stop_when_idle, agent);
    else
        re_cancel();
}

static void on_orders(int flags, void *arg)
{
    struct sip_agent *agent = arg;
    struct sip_note order;
    (void)flags;

    while (sip_mail_take(agent->orders, &order)) {
        if (order.kind == NOTE_DIAL) {
            sip_legs_dial(&agent->legs, &order);
        } else if (order.kind == NOTE_ANSWER) {
            sip_legs_answer(&agent->legs, &order);
        } else if (order.kind == NOTE_HANG_UP) {
            sip_legs_hang_up(&agent->legs, &order);
        } else {
            agent->stop_by_ms = clock_steady_ms() + STOP_WITHIN_MS;
            sip_legs_clear(&agent->legs);
            sip_peer_leave(agent->legs.peer);
            stop_when_idle(agent);
        }
    }
}

static void *run(void *arg)
{
    struct sip_agent *agent = arg;
    int orders = sip_mail_fd(agent->orders);

    int err = re_thread_init();
    if (!err)
        err = fd_setsize((int)MIN(sysconf(_SC_OPEN_MAX), DESCRIPTORS_MAX));
    if (!err)
        err = fd_listen(orders, FD_READ, on_orders, agent);
    if (!err) {
        agent->legs.peer = sip_peer_new(&agent->endpoint);
        err = re_main(NULL);
    }
    if (err) { /* out of memory or descriptors; the supervisor starts the process again */
        log_error("SIP loop failed", LOG_TEXT("reason", strerror(err)));
        abort();
    }
    fd_close(orders);
    sip_peer_free(agent->legs.peer);
    sip_endpoint_close(&agent->endpoint);
    re_thread_close();
    return NULL;
}

static void log_from_libre(int level, const char *text, size_t len, void *arg)
{
    char line[SIP_DETAIL_SIZE];
    (void)level;
    (void)arg;

    TEXT_FORMAT(line, "%.*s", (int)len, text);
    line[strcspn(line, "\n")] = '\0';
    log_debug("libre", LOG_TEXT("says", line));
}

static void start_libre(void)
{
    libre_init();
    dbg_init(DBG_WARNING, DBG_NONE);
    dbg_handler_set(log_from_libre, NULL);
}

/* Signals stay with the main thread. */
static int start_thread(struct sip_agent *agent)
{
    sigset_t all, before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int err = pthread_create(&agent->thread, NULL, run, agent);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return err;
}

static void agent_free(struct sip_agent *agent)
{
    mem_deref(agent->endpoint.secure.tls);
    free(agent);
}

enum smc_err sip_agent_start(const struct sip_profile *profile, struct sip_mail *orders,
                             struct sip_mail *reports, struct sip_agent **out, struct fault *fault)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    struct sip_agent *agent = MEMORY_NEW(struct sip_agent);
    enum smc_err err = SMC_OK;

    pthread_once(&once, start_libre);
    agent->orders = orders;
    agent->endpoint = (struct sip_endpoint){ .profile = profile,
                                             .reports = reports,
                                             .screen = screen_request,
                                             .fallback = on_other_request,
                                             .invited = on_invite,
                                             .arg = agent };
    agent->legs.endpoint = &agent->endpoint;
    if (profile->transport == SIP_TRANSP_TLS)
        err = sip_secure_open(profile, &agent->endpoint.secure, fault);
    if (!err && start_thread(agent))
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "[trunk %s] cannot start a thread",
                        profile->settings->name);
    if (err)
        agent_free(agent);
    else
        *out = agent;
    return err;
}

void sip_agent_stop(struct sip_agent *agent)
{
    if (!agent)
        return;
    sip_mail_post(agent->orders, &(struct sip_note){ .kind = NOTE_STOP });
    pthread_join(agent->thread, NULL);
    agent_free(agent);
}
