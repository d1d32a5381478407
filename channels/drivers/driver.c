/* driver.c - the half of driver.h that is the same for every driver. */
#include "channels/drivers/driver.h"

#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* clang-format off */
#define DRIVER(name) extern const struct driver name##_driver;
#include "channels/drivers/drivers.def"
#undef DRIVER

static const struct driver *const drivers[] = {
#define DRIVER(name) &name##_driver,
#include "channels/drivers/drivers.def"
#undef DRIVER
    NULL,
};
/* clang-format on */

static void join_in_ring(struct port **ports, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ports[i]->next = ports[(i + 1) % count];
}

enum smc_err ports_open(const struct port_setup *setup, struct port ***ports, size_t *count,
                        struct fault *fault)
{
    struct port **opened = NULL;
    size_t total = 0;

    for (const struct driver *const *driver = drivers; *driver; driver++) {
        size_t wanted = (*driver)->count(setup);
        for (size_t index = 0; index < wanted; index++) {
            opened = memory_resize(opened, total + 1, sizeof(struct port *));
            enum smc_err err = (*driver)->open(setup, index, &opened[total], fault);
            if (err) {
                ports_close(opened, total);
                return err;
            }
            total++;
        }
    }
    join_in_ring(opened, total);
    *ports = opened;
    *count = total;
    return SMC_OK;
}

static bool is_described(const struct port *port, const struct port_setup *setup)
{
    for (size_t index = port->driver->count(setup); index-- > 0;)
        if (text_equal(port->driver->name_of(setup, index), port->name))
            return true;
    return false;
}

static enum smc_err open_or_change(const struct driver *driver, const struct port_setup *setup,
                                   size_t index, struct port ***ports, size_t *count,
                                   struct fault *fault)
{
    const char *name = driver->name_of(setup, index);

    for (size_t i = 0; i < *count; i++) {
        struct port *port = (*ports)[i];
        if (port->driver == driver && !port->retired && text_equal(port->name, name))
            return driver->change(port, setup, index, fault);
    }
    *ports = memory_resize(*ports, *count + 1, sizeof(struct port *));
    enum smc_err err = driver->open(setup, index, &(*ports)[*count], fault);
    if (!err) {
        log_info("port added", LOG_TEXT("port", name));
        ++*count;
    }
    return err;
}

void ports_reload(const struct port_setup *setup, struct port ***ports, size_t *count)
{
    struct fault fault;

    for (size_t i = 0; i < *count; i++) {
        struct port *port = (*ports)[i];
        if (port->driver->retire && !port->retired && !is_described(port, setup)) {
            port->retired = true;
            port->driver->retire(port);
        }
    }
    for (const struct driver *const *driver = drivers; *driver; driver++) {
        size_t wanted = (*driver)->change ? (*driver)->count(setup) : 0;
        for (size_t index = 0; index < wanted; index++)
            if (open_or_change(*driver, setup, index, ports, count, &fault))
                log_error("a port's new settings are not applied", LOG_TEXT("cause", fault.detail));
    }
    join_in_ring(*ports, *count);
}

bool ports_sweep(struct port **ports, size_t *count)
{
    size_t kept = 0;
    bool waiting = false;

    for (size_t i = 0; i < *count; i++) {
        struct port *port = ports[i];
        if (port->retired && port_status(port).gone) {
            log_info("port removed", LOG_TEXT("port", port->name));
            port->driver->close(port);
        } else {
            waiting |= port->retired;
            ports[kept++] = port;
        }
    }
    *count = kept;
    join_in_ring(ports, kept);
    return waiting;
}

void ports_close(struct port **ports, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ports[i]->next = NULL;
    for (size_t i = 0; i < count; i++)
        ports[i]->driver->close(ports[i]);
    free(ports);
}

struct port_status port_status(const struct port *port)
{
    return port->driver->status(port);
}

bool port_reaches(const struct port *port, const char *called)
{
    if (port->driver->reaches)
        return port->driver->reaches(port, called);
    for (const struct port *other = port->next; other && other != port; other = other->next)
        if (other->driver->reaches && text_equal(other->group, port->group) &&
            other->driver->reaches(other, called))
            return false;
    return true;
}

struct call *port_dial(struct port *port, const struct dial_order *order, void *user)
{
    return port->driver->dial(port, order, user);
}

void port_refuse(const struct port_host *host, void *arg, struct port *port,
                 const struct call_numbers *numbers, enum call_refusal why)
{
    if (host->refused)
        host->refused(arg, port, numbers, why);
}

void call_answer(struct call *call)
{
    call->port->driver->answer(call);
}

void call_hang_up(struct call *call, enum call_cause cause)
{
    call->port->driver->hang_up(call, cause);
}

void call_hold(struct call *call, bool held)
{
    if (call->port->driver->hold)
        call->port->driver->hold(call, held);
}

struct call_quality call_quality(struct call *call)
{
    const struct driver *driver = call->port->driver;
    return driver->quality ? driver->quality(call) : (struct call_quality){ 0 };
}

void call_expect_fax(struct call *call)
{
    if (call->port->driver->expect_fax)
        call->port->driver->expect_fax(call);
}

const char *call_cause_name(enum call_cause cause)
{
    static const char *const names[] = {
        [CALL_NORMAL] = "normal",           [CALL_BUSY] = "busy",
        [CALL_NO_ANSWER] = "no-answer",     [CALL_UNASSIGNED] = "unassigned",
        [CALL_UNREACHABLE] = "unreachable", [CALL_REJECTED] = "rejected",
        [CALL_CONGESTION] = "congestion",   [CALL_FAILED] = "failed",
        [CALL_PORT_DOWN] = "port-down",
    };
    return names[cause];
}
