#include "northbound/smpp/listener.h"

#include <errno.h>
#include <event2/listener.h>
#include <unistd.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "gateway/process/socket.h"
#include "northbound/smpp/session.h"
#include "northbound/smpp/stream.h"

enum { PLAIN, SECURE, LISTENER_COUNT };

static bool make_room(struct hub *hub)
{
    if (hub->open_count < process_config()->smpp.max_connections)
        return true;
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, entry))
        if (each->state == SESSION_OPEN) {
            session_close(each, "smpp.max_connections is reached");
            return true;
        }
    log_warning("an SMPP connection is refused: smpp.max_connections is reached");
    return false;
}

static void on_connection(struct evconnlistener *listener, evutil_socket_t fd,
                          struct sockaddr *from, int from_len, void *arg)
{
    struct hub *hub = arg;
    if (!make_room(hub)) {
        close(fd);
        return;
    }
    bool secure = listener == hub->listeners[SECURE];
    struct session *session = session_new(hub, stream_accept(hub->streams, fd, secure));
    char port[8] = "";
    getnameinfo(from, (socklen_t)from_len, session->ip, sizeof session->ip, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    TEXT_FORMAT(session->address, strchr(session->ip, ':') ? "[%s]:%s" : "%s:%s", session->ip,
                port);
}

/* Out of descriptors, most likely, and the socket would stay readable. */
static void on_accept_failure(struct evconnlistener *listener, void *arg)
{
    struct hub *hub = arg;
    log_warning("cannot accept an SMPP connection", LOG_TEXT("cause", strerror(errno)));
    evconnlistener_disable(listener);
    hub->listeners_paused = true;
}

void listeners_resume(struct hub *hub)
{
    for (size_t i = 0; hub->listeners_paused && i < LISTENER_COUNT; i++)
        if (hub->listeners[i])
            evconnlistener_enable(hub->listeners[i]);
    hub->listeners_paused = false;
}

static enum smc_err listen_on(struct hub *hub, size_t which, const struct config_address *address,
                              struct fault *fault)
{
    if (!*address->host)
        return SMC_OK;
    int fd;
    enum smc_err err = socket_listen(address, &fd, fault);
    if (err)
        return err;
    hub->listeners[which] =
        memory_checked(evconnlistener_new(hub->north->base, on_connection, hub,
                                          LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, fd));
    evconnlistener_set_error_cb(hub->listeners[which], on_accept_failure);
    log_info("listening", LOG_TEXT("protocol", which == SECURE ? "smpp+tls" : "smpp"),
             LOG_TEXT("host", address->host), LOG_INT("port", address->port));
    return SMC_OK;
}

enum smc_err listeners_start(struct hub *hub, struct fault *fault)
{
    const struct config_smpp *settings = &process_config()->smpp;
    enum smc_err err = listen_on(hub, PLAIN, &settings->listen, fault);
    return err ? err : listen_on(hub, SECURE, &settings->tls_listen, fault);
}

void listeners_stop(struct hub *hub)
{
    for (size_t i = 0; i < LISTENER_COUNT; i++) {
        if (hub->listeners[i])
            evconnlistener_free(hub->listeners[i]);
        hub->listeners[i] = NULL;
    }
}
