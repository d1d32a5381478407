#include "channels/worker/call/refusal.h"

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/process/metrics.h"

enum { LINES_PER_SECOND_MAX = 200 };

static const struct {
    const char *label, *sentence;
} REASONS[] = {
    [REFUSAL_NO_CHANNEL] = { "no_channel", "all channels are busy" },
    [REFUSAL_UNKNOWN_NUMBER] = { "unknown_number",
                                 "the called number is not in centre.number or [access]" },
    [REFUSAL_STRANGER] = { "stranger", "the call comes from an address that is not allowed" },
    [REFUSAL_LOGIN] = { "login", "the user or the password is wrong" },
    [REFUSAL_UNCHECKED] = { "unchecked", "the login cannot be checked now: too many wait, or the "
                                         "database is away" },
    [REFUSAL_MEDIA] = { "media", "the caller offers no audio that we accept" },
    [REFUSAL_PROTOCOL] = { "protocol", "the request is malformed, or needs what we do not have" },
    [REFUSAL_PORT_DOWN] = { "port_down", "the port is down" },
    [REFUSAL_STOPPING] = { "stopping", "the centre is stopping" },
};

/* Anyone who can reach a SIP port can be refused, and must not fill the disk that way. */
static bool may_log(void)
{
    static int64_t second;
    static unsigned lines;
    int64_t now = clock_steady_ms() / 1000;
    lines = now == second ? lines + 1 : 1;
    second = now;
    return lines <= LINES_PER_SECOND_MAX;
}

void refusal_report(void *arg, struct port *port, const struct call_numbers *numbers,
                    enum call_refusal why)
{
    (void)arg;
    metrics_count(METRIC_REFUSED_CALLS, port->name, REASONS[why].label);
    if (may_log())
        log_warning("refused a call", LOG_TEXT("port", port->name),
                    LOG_TEXT("from", numbers->calling), LOG_TEXT("called", numbers->called),
                    LOG_TEXT("reason", REASONS[why].sentence));
}
