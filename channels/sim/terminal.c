#include "channels/sim/terminal.h"

#include "gateway/base/memory.h"

static const struct terminal terminals[] = {
    { 0, 4899, "p1", .protocol = "p1", .answer = listener_session_new },
    { 4900, 4999, "p1-7bit", .protocol = "p1", .gsm_only = true, .answer = listener_session_new },
    { 6000, 6099, "ordinary", .answer = listener_session_new },
    { 7000, 7099, "fax", .answer = fax_session_new },
};

const struct terminal *terminal_on_line(unsigned line)
{
    for (size_t i = 0; i < COUNT_OF(terminals); i++)
        if (line >= terminals[i].first_line && line <= terminals[i].last_line)
            return &terminals[i];
    return NULL;
}
