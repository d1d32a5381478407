#include "channels/worker/call/port_choice.h"

#include "gateway/base/text.h"

struct port *port_choose(const struct worker *worker, const char *group, const char *called)
{
    struct port *best = NULL;
    for (size_t i = 0; i < worker->port_count; i++) {
        struct port *port = worker->ports[i];
        if (!text_equal(port->group, group) || !port_reaches(port, called))
            continue;
        if (!best || port_status(port).free_to_dial > port_status(best).free_to_dial)
            best = port;
    }
    return best;
}

bool port_group_exists(const struct worker *worker, const char *group)
{
    for (size_t i = 0; i < worker->port_count; i++)
        if (text_equal(worker->ports[i]->group, group))
            return true;
    return false;
}
