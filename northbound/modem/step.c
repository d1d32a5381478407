#include "northbound/modem/step.h"

#include <stdarg.h>
#include <stdio.h>

#include "gateway/base/text.h"

enum { COMMAND_MAX = 256 };

const char *const modem_memory_names[MEMORY_COUNT] = { "SM", "ME", "SR" };

void dialogue_command(struct dialogue *d, const char *format, ...)
{
    char line[COMMAND_MAX + 1];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, COMMAND_MAX, format, arguments);
    va_end(arguments);
    /* Only up to its arguments, one of which is the PIN. */
    TEXT_FORMAT(d->command, "%.*s", (int)strcspn(line, "="), line);
    size_t len = strlen(line);
    line[len] = '\r';
    d->ops->write(d->arg, line, len + 1);
}

void dialogue_complain(struct dialogue *d, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(d->status.error, sizeof d->status.error, format, arguments);
    va_end(arguments);
    text_mend_utf8(d->status.error);
}
