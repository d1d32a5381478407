#include "channels/sim/terminal.h"

#include "gateway/base/memory.h"

static const struct terminal terminals[] = {
    { 0, 4899, "p1", .protocol = "p1", .family = "p1", .answer = listener_session_new },
    { 4900, 4999, "p1-7bit", .protocol = "p1", .family = "p1", .gsm_only = true,
      .answer = listener_session_new },
    { 5000, 5099, "ydt-fsk", .protocol = "ydt-fsk", .family = "ydt",
      .answer = listener_session_new },
    { 5100, 5199, "ydt-dtmf", .protocol = "ydt-dtmf", .family = "ydt",
      .answer = listener_session_new },
    { 5200, 5299, "p2", .protocol = "p2", .family = "p2", .answer = listener_session_new },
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
