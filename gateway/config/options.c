#include "gateway/config/options.h"

#include <err.h>

bool config_options_take(struct config_options *options, int option, const char *argument)
{
    struct config_source *source = &options->source;
    switch (option) {
    case CONFIG_OPTION_DIR:
        source->dir = argument;
        return true;
    case CONFIG_OPTION_FILE:
        source->file = argument;
        return true;
    case CONFIG_OPTION_DEMO:
        source->demo = true;
        return true;
    case CONFIG_OPTION_SET:
        if (source->override_count == CONFIG_OVERRIDES_MAX) {
            warnx("more than %d --set options; use a file", CONFIG_OVERRIDES_MAX);
            return false;
        }
        source->overrides = options->overrides;
        options->overrides[source->override_count++] = argument;
        return true;
    default:
        return false;
    }
}
