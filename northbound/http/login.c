#include "northbound/http/login.h"

#include <stdlib.h>
#include <strings.h>

#include "gateway/admin/auth.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/login_brake.h"
#include "gateway/base/timer.h"
#include "gateway/process/metrics.h"

void login_challenge(struct rest_call *call, const struct fault *fault)
{
    if (call->dialect->challenge)
        httpd_add_header(call->request, "WWW-Authenticate", call->dialect->challenge);
    httpd_answer_problem(call->request, 401, fault);
    free(call);
}

static void challenge_late(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct rest_call *call = arg;
    login_challenge(call, &call->job.fault);
}

static void refuse_login(struct rest_call *call)
{
    const char *client = httpd_peer(call->request, call->address);
    int64_t delay_ms = login_brake_fail(call->brake, client, clock_steady_ms());
    metrics_count(METRIC_FAILED_LOGINS, NULL, NULL);
    log_info("failed login", LOG_TEXT("client", client));
    if (call->north->closing || !timer_once(call->north->base, delay_ms, challenge_late, call))
        login_challenge(call, &call->job.fault);
}

static enum smc_err look_up_key(struct service *service, struct job *job, struct fault *fault)
{
    struct rest_call *call = CONTAINER_OF(job, struct rest_call, job);
    return auth_identify(service, call->token_hash, &call->op.who, fault);
}

static void identified(struct job *job)
{
    struct rest_call *call = CONTAINER_OF(job, struct rest_call, job);
    if (job->fault.code == SMC_ERR_FORBIDDEN) {
        refuse_login(call);
    } else if (job->fault.code != SMC_OK) {
        rest_refuse(call, &job->fault);
    } else {
        if (job->run == look_up_key)
            key_cache_add(call->keys, call->key_generation, call->token_hash, &call->op.who);
        rest_admit(call);
    }
}

void login_with(struct rest_call *call,
                enum smc_err (*identify)(struct service *, struct job *, struct fault *))
{
    call->job = (struct job){ .run = identify, .done = identified };
    north_post(call->north, call->north->logins, &call->job);
}

void login_with_key(struct rest_call *call, const char *token)
{
    auth_hash(token, call->token_hash);
    call->key_generation = call->keys->generation;
    const struct principal *who = &call->op.who;
    if (key_cache_find(call->keys, call->token_hash, &call->op.who) &&
        (!who->expires_ms || who->expires_ms > clock_common_ms()))
        rest_admit(call);
    else
        login_with(call, look_up_key);
}

static void authenticate_bearer(struct rest_call *call)
{
    static const char scheme[] = "Bearer ";
    static const struct fault missing = {
        .code = SMC_ERR_FORBIDDEN,
        .field = "Authorization",
        .detail = "send your key in the header \"Authorization: Bearer KEY\"",
    };
    const char *header = httpd_header(call->request, "Authorization");
    if (header && strncasecmp(header, scheme, strlen(scheme)) == 0)
        login_with_key(call, header + strlen(scheme) + strspn(header + strlen(scheme), " "));
    else
        login_challenge(call, &missing);
}

const struct rest_dialect rest_native = { .authenticate = authenticate_bearer,
                                          .challenge = "Bearer realm=\"smcgw\"" };
