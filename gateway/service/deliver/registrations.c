#include "gateway/service/deliver/registrations.h"

#include <unistd.h>

#include "gateway/base/text.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/store/messages.h"
#include "gateway/store/sip_logins.h"

/* A refresh is stored as lasting this much longer than it does, so that the next ones need not
 * write to the disk. The node knows the true time, and says when it has run out. */
enum { REFRESH_SLACK_MS = 15 * 60 * 1000 };

void registrations_node(const struct config *config, char node[SIP_NODE_SIZE])
{
    const struct config_registrar *settings = &config->registrar;
    char host[SIP_NODE_SIZE - sizeof ":65535"] = "";

    gethostname(host, sizeof host - 1);
    if (*settings->node)
        text_copy(node, SIP_NODE_SIZE, settings->node);
    else
        text_format(node, SIP_NODE_SIZE, "%s:%u", host,
                    *settings->listen.host ? settings->listen.port : settings->tls_listen.port);
    text_mend_utf8(node);
}

bool registrations_find_account(struct service *service, const char *user, struct sip_account *out)
{
    struct sip_line line;
    if (!store_find_sip_user(service->store, user, &line))
        return false;
    *out = line.account;
    return true;
}

size_t registrations_restore(struct service *service, struct registration **out)
{
    char node[SIP_NODE_SIZE];
    registrations_node(service->config, node);
    return store_node_registrations(service->store, node, out);
}

const char *registrations_obstacle(struct service *service, const struct peer *way,
                                   const char *line)
{
    static const char *const obstacles[REGISTRATION_STATE_COUNT] = {
        [REGISTRATION_ABSENT] = "is not registered",
        [REGISTRATION_UNREACHABLE] = "has stopped answering",
    };
    if (way->kind != PEER_LINES || !text_equal(way->name, REGISTRAR_GROUP))
        return NULL;
    return obstacles[store_registration_state(service->store, line)];
}

/* The line's lock is not a row's, which would be a write. */
static bool lock_line(struct service *service, const char *number, struct sip_line *out)
{
    struct subscriber subscriber;
    return subscriber_lock(service, number, &subscriber) &&
           store_find_sip_line(service->store, number, out);
}

static void save(struct service *service, const char *node, const struct sip_line *stored,
                 struct registration fresh)
{
    const struct registration *old = &stored->registration;

    if (text_equal(node, stored->node) && registration_is_same(old, &fresh)) {
        int64_t spare_ms = old->left_ms - fresh.left_ms;
        if (spare_ms >= 0 && spare_ms <= REFRESH_SLACK_MS)
            return;
        fresh.left_ms += spare_ms < 0 ? REFRESH_SLACK_MS : 0;
        store_save_registration(service->store, node, &fresh);
        return;
    }
    store_save_registration(service->store, node, &fresh);
    if (fresh.state != REGISTRATION_REGISTERED)
        return;
    store_announce(service->store, TOPIC_CALLS);
    /* A device may have refused a call as it shut down. That message need not sit out its wait. */
    if (old->state != REGISTRATION_REGISTERED)
        store_replan_recipient(service->store, fresh.line);
}

bool registrations_accept(struct service *service, const char *secret,
                          const struct registration *registration)
{
    char node[SIP_NODE_SIZE];
    struct sip_line stored;

    if (!lock_line(service, registration->line, &stored) ||
        !text_equal(secret, stored.account.secret))
        return false;
    if (registration->state != REGISTRATION_ABSENT) {
        registrations_node(service->config, node);
        save(service, node, &stored, *registration);
    } else if (!*registration->contact ||
               text_equal(registration->contact, stored.registration.contact)) {
        struct registration ended = stored.registration;
        ended.state = REGISTRATION_ABSENT;
        ended.left_ms = 0;
        save(service, stored.node, &stored, ended);
    }
    return true;
}

void registrations_update(struct service *service, const struct registration *registration)
{
    char node[SIP_NODE_SIZE];
    struct sip_line stored;

    registrations_node(service->config, node);
    if (lock_line(service, registration->line, &stored) && text_equal(node, stored.node) &&
        stored.registration.state != REGISTRATION_ABSENT)
        save(service, node, &stored, *registration);
}
