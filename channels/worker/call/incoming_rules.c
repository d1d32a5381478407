#include "channels/worker/call/incoming_rules.h"

#include "gateway/base/text.h"
#include "gateway/numbering/dial_rule.h"
#include "gateway/numbering/extension.h"

struct rules {
    struct config_list caller, called;
};

static struct rules rules_of(const struct config *config, const struct port *port)
{
    for (size_t i = 0; i < config->trunk.count && text_equal(port->driver->name, "sip"); i++) {
        const struct config_trunk *trunk = &config->trunk.items[i];
        if (text_equal(trunk->name, port->name))
            return (struct rules){ trunk->caller_rules, trunk->called_rules };
    }
    for (size_t i = 0; i < config->span.count && text_equal(port->driver->name, "dahdi"); i++) {
        const struct config_span *span = &config->span.items[i];
        if (text_equal(span->name, port->name))
            return (struct rules){ span->caller_rules, span->called_rules };
    }
    return (struct rules){ 0 };
}

struct incoming_numbers incoming_rules_apply(const struct config *config, const struct port *port,
                                             const struct call_numbers *numbers)
{
    const struct rules rules = rules_of(config, port);
    struct incoming_numbers out;
    dial_rules_apply(&rules.caller, numbers->calling,
                     extension_is_callable(&config->dialplan, numbers->calling), out.calling,
                     sizeof out.calling);
    dial_rules_apply(&rules.called, numbers->called, false, out.called, sizeof out.called);
    return out;
}
