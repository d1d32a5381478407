#include "channels/worker/port_events.h"

#include "channels/worker/call/dialler.h"
#include "channels/worker/call/inbound.h"
#include "channels/worker/call/refusal.h"
#include "channels/worker/call/session.h"
#include "channels/worker/logins.h"

static void on_incoming(void *worker, struct call *call, const struct call_numbers *numbers)
{
    inbound_offer(worker, call, numbers);
}

static void on_changed(void *arg, struct port *port)
{
    (void)port;
    struct worker *worker = arg;
    if (worker->agent && !worker->stopping)
        dialler_ports_changed(worker);
}

const struct port_host port_events = {
    .incoming = on_incoming,
    .refused = refusal_report,
    .answered = session_on_answered,
    .audio = session_on_audio,
    .lost = session_on_lost,
    .key = session_on_key,
    .ended = session_on_ended,
    .changed = on_changed,
    .login = logins_serve,
};
