/* driver.c - the half of driver.h that is the same for every driver. */
#include "channels/drivers/driver.h"

#include <stdlib.h>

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
    for (size_t i = 0; i < total; i++)
        opened[i]->next = opened[(i + 1) % total];
    *ports = opened;
    *count = total;
    return SMC_OK;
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
