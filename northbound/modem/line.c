#include "northbound/modem/line.h"

#include <errno.h>
#include <event2/bufferevent.h>
#include <event2/dns.h>
#include <stdlib.h>
#include <termios.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/config/value.h"
#include "gateway/process/process.h"
#include "gateway/process/serial.h"
#include "gateway/process/socket.h"

enum { REOPEN_MS = 1000, STREAM_OPTIONS = BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS };

static void close_stream(struct modem_line *line)
{
    if (!line->stream)
        return;
    /* Closing a serial port waits for its output, which a hung modem never takes. */
    tcflush(bufferevent_getfd(line->stream), TCOFLUSH);
    bufferevent_free(line->stream);
    line->stream = NULL;
}

static void fail(struct modem_line *line, const char *why)
{
    close_stream(line);
    dialogue_end(&line->dialogue, why);
    timer_start(line->timer, REOPEN_MS);
}

static void on_silent(void *line)
{
    fail(line, "");
}

static void on_write(void *arg, const char *bytes, size_t len)
{
    struct modem_line *line = arg;
    if (line->stream)
        bufferevent_write(line->stream, bytes, len);
}

static void advance(struct modem_line *line)
{
    int64_t now_ms = clock_steady_ms(), next_ms = dialogue_advance(&line->dialogue, now_ms);
    if (line->stream)
        timer_start(line->timer, next_ms - now_ms);
}

static void on_input(struct bufferevent *stream, void *arg)
{
    struct modem_line *line = arg;
    uint8_t bytes[1024];
    for (size_t len; (len = bufferevent_read(stream, bytes, sizeof bytes)) > 0;)
        dialogue_feed(&line->dialogue, (struct reader){ bytes, len }, clock_steady_ms());
    advance(line);
}

static void on_event(struct bufferevent *stream, short what, void *arg)
{
    struct modem_line *line = arg;
    char why[200];
    int system_error = errno, dns_error = bufferevent_socket_get_dns_error(stream);
    if (what & BEV_EVENT_CONNECTED)
        return;
    TEXT_FORMAT(why, "%s: %s", line->settings->device,
                dns_error              ? evutil_gai_strerror(dns_error)
                : what & BEV_EVENT_EOF ? "it was unplugged or closed"
                                       : strerror(system_error));
    fail(line, why);
}

enum smc_err modem_line_address(const char *device, struct config_address *out, struct fault *fault)
{
    static const struct config_setting_row row = { .key = "device", .type = CONFIG_TYPE_ADDRESS };
    if (config_value_parse(&row, device + strlen(SERIAL_TCP_PREFIX), NULL, NULL, out, NULL) ||
        !*out->host)
        return fault_set(fault, SMC_ERR_INVALID, "device", "%s is not tcp://HOST:PORT", device);
    return SMC_OK;
}

static enum smc_err open_connection(struct modem_line *line, struct fault *fault)
{
    struct config_address address;
    enum smc_err err = modem_line_address(line->settings->device, &address, fault);
    if (err)
        return err;
    if (!line->dns)
        line->dns = socket_resolver_new(line->base);
    line->stream = memory_checked(bufferevent_socket_new(line->base, -1, STREAM_OPTIONS));
    bufferevent_setcb(line->stream, on_input, NULL, on_event, line);
    if (bufferevent_socket_connect_hostname(line->stream, line->dns, AF_UNSPEC, address.host,
                                            address.port) != 0)
        return fault_set(fault, SMC_ERR_UNAVAILABLE, "device", "cannot connect to %s",
                         line->settings->device);
    return SMC_OK;
}

static enum smc_err open_port(struct modem_line *line, struct fault *fault)
{
    int fd;
    char *path = serial_path(process_config(), line->settings->device);
    enum smc_err err = serial_open(path, line->settings->speed, &fd, fault);
    free(path);
    if (err)
        return err;
    line->stream = memory_checked(bufferevent_socket_new(line->base, fd, STREAM_OPTIONS));
    bufferevent_setcb(line->stream, on_input, NULL, on_event, line);
    return SMC_OK;
}

static enum smc_err open_stream(struct modem_line *line, struct fault *fault)
{
    const char *device = line->settings->device;
    if (!*device)
        return fault_set(fault, SMC_ERR_INVALID, "device", "the settings name no device");
    return text_starts_with(device, SERIAL_TCP_PREFIX) ? open_connection(line, fault)
                                                       : open_port(line, fault);
}

static void on_timer(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct modem_line *line = arg;
    struct fault fault;
    if (!line->stream) {
        enum smc_err err = open_stream(line, &fault);
        line->opening++;
        dialogue_start(&line->dialogue, line->settings, &line->ops, line, clock_steady_ms());
        if (err) {
            fail(line, fault.detail);
            return;
        }
        bufferevent_enable(line->stream, EV_READ);
    }
    advance(line);
}

void modem_line_init(struct modem_line *line, struct event_base *base,
                     const struct dialogue_ops *ops)
{
    line->dialogue.over = true;
    line->ops = *ops;
    line->ops.write = on_write;
    line->ops.silent = on_silent;
    line->base = base;
    line->timer = memory_checked(evtimer_new(base, on_timer, line));
}

static bool start_alike(const struct config_modem *a, const struct config_modem *b)
{
    return a && b && text_equal(a->device, b->device) && a->speed == b->speed &&
           text_equal(a->pin, b->pin) && text_equal(a->reports, b->reports) &&
           text_equal(a->init, b->init);
}

void modem_line_configure(struct modem_line *line, const struct config_modem *settings)
{
    if (!start_alike(line->settings, settings)) {
        close_stream(line);
        dialogue_end(&line->dialogue, "");
        event_del(line->timer);
        /* Not at once: libevent closes the old port, and so unlocks it, on its next round. */
        if (settings)
            timer_start(line->timer, 1);
    }
    line->settings = line->dialogue.settings = settings;
}

void modem_line_wake(struct modem_line *line)
{
    if (line->stream)
        timer_start(line->timer, 0);
}

void modem_line_clear(struct modem_line *line)
{
    close_stream(line);
    event_free(line->timer);
    if (line->dns)
        evdns_base_free(line->dns, 0);
}
