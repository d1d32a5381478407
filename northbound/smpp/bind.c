#include "northbound/smpp/bind.h"

#include <sodium.h>
#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/metrics.h"
#include "northbound/smpp/peers.h"

static const uint32_t bind_commands[] = { [SMPP_TRANSCEIVER] = BIND_TRANSCEIVER,
                                          [SMPP_TRANSMITTER] = BIND_TRANSMITTER,
                                          [SMPP_RECEIVER] = BIND_RECEIVER };

struct login {
    struct request request;
    char system_id[PDU_TEXT_SIZE], password[PDU_TEXT_SIZE];
    struct smpp_peer account;
    int64_t version;
};

static void become_bound(struct session *session, struct peer_state *known)
{
    session->peer = known;
    session->bound_at_ms = clock_common_ms();
    known->binds++;
    known->error[0] = '\0';
    session_enter(session, SESSION_BOUND);
    log_info("SMPP bound", LOG_TEXT("peer", known->settings.who.name),
             LOG_TEXT("mode", smpp_mode_names[session->mode]),
             LOG_TEXT("address", session->address));
}

static enum smc_err authenticate(struct service *service, struct job *job, struct fault *fault)
{
    struct login *login = CONTAINER_OF(job, struct login, request.job);
    login->version = service->directory.peers_version;
    if (!smpp_peer_find_account(service, login->system_id, &login->account))
        return fault_set(fault, SMC_ERR_NOT_FOUND, "system_id", "no account has this system_id");
    /* Before the password, so that a stranger can neither test one nor keep us hashing. */
    if (!smpp_peer_allows_address(&login->account, login->request.session->ip))
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "the account does not allow this address");
    if (!smpp_peer_has_password(&login->account, login->password))
        return fault_set(fault, SMC_ERR_INVALID, "password", "the password is wrong");
    if (!login->account.enabled)
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "the account is disabled");
    return SMC_OK;
}

static void admit(struct login *login, struct fault *fault)
{
    struct session *session = login->request.session;
    struct peer_state *known = peers_learn(session->hub, &login->account, login->version);
    if (!known)
        fault_describe(fault, SMC_ERR_CONFLICT, NULL, "the account has just been changed");
    else if (known->binds >= known->settings.max_binds)
        fault_describe(fault, SMC_ERR_FULL, NULL, "the account has its max_binds already");
    else
        become_bound(session, known);
}

static uint32_t status_of(const struct fault *fault)
{
    switch (fault->code) {
    case SMC_OK:
        return ESME_ROK;
    case SMC_ERR_NOT_FOUND:
        return ESME_RINVSYSID;
    case SMC_ERR_INVALID:
        return ESME_RINVPASWD;
    default:
        return ESME_RBINDFAIL;
    }
}

static void on_authenticated(struct job *job)
{
    static const uint8_t our_version[] = { TLVID_sc_interface_version >> 8,
                                           TLVID_sc_interface_version & 0xff, 0, 1, SMPP_VERSION };
    struct login *login = CONTAINER_OF(job, struct login, request.job);
    struct session *session = login->request.session;
    if (job->fault.code == SMC_OK && session->state == SESSION_BINDING)
        admit(login, &job->fault);

    struct pdu response = { .status = status_of(&job->fault), .system_id = "smcgw" };
    if (!response.status && session->version >= SMPP_VERSION)
        response.tlvs = (struct reader){ our_version, sizeof our_version };
    if (response.status == ESME_RINVPASWD || response.status == ESME_RINVSYSID) {
        metrics_count(METRIC_FAILED_LOGINS, NULL, NULL);
        session_hold(session,
                     login_brake_fail(&session->hub->brake, session->ip, clock_steady_ms()));
    }
    session_finish(&login->request, &response);
    if (response.status) {
        log_warning("SMPP bind refused", LOG_TEXT("peer", login->account.who.name),
                    LOG_TEXT("address", session->address), LOG_TEXT("cause", job->fault.detail));
        session_end(session, "its bind was refused");
    }
    sodium_memzero(login, sizeof *login);
    free(login);
}

void bind_check(struct session *session, const struct pdu *pdu)
{
    struct login *login = MEMORY_NEW(struct login);
    login->request =
        (struct request){ .job = { .run = authenticate, .done = on_authenticated }, .weight = 1 };
    TEXT_COPY(login->system_id, pdu->system_id);
    text_mend_utf8(login->system_id);
    TEXT_COPY(login->password, pdu->password);
    session->version = pdu->version;
    for (size_t mode = 0; mode < COUNT_OF(bind_commands); mode++)
        if (bind_commands[mode] == pdu->command)
            session->mode = (enum smpp_mode)mode;
    session_enter(session, SESSION_BINDING);
    session_begin(session, pdu, &login->request, session->hub->logins);
}

void bind_ask(struct session *session)
{
    const struct smpp_peer *link = &session->peer->settings;
    struct pdu request = { .command = bind_commands[session->mode], .version = SMPP_VERSION };
    TEXT_COPY(request.system_id, link->who.system_id);
    TEXT_COPY(request.password, link->who.secret);
    TEXT_COPY(request.system_type, link->system_type);
    session_ask(session, &request);
}

void bind_take_response(struct session *session, const struct pdu *pdu)
{
    char spare[12], why[64];
    if (pdu->command != (bind_commands[session->mode] | PDU_RESPONSE) &&
        pdu->command != GENERIC_NACK)
        return;
    if (pdu->status || pdu->command == GENERIC_NACK) {
        TEXT_FORMAT(why, "our bind was refused with %s", pdu_status_name(pdu->status, spare));
        session_close(session, why);
        return;
    }
    /* Many an SMSC that takes TLVs does not say so. */
    int version = pdu_tlv_number(pdu, TLVID_sc_interface_version);
    session->version = version < 0 ? SMPP_VERSION : (uint8_t)version;
    become_bound(session, session->peer);
}
