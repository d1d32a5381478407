#include "gateway/base/fault.h"

#include <stdarg.h>
#include <stdio.h>

#include "gateway/base/text.h"

void fault_describe(struct fault *fault, enum smc_err code, const char *field, const char *format,
                    ...)
{
    if (!fault)
        return;
    /* Built aside, because the arguments may point into the fault itself. */
    struct fault next = { .code = code };
    va_list args;
    va_start(args, format);
    vsnprintf(next.detail, sizeof next.detail, format, args);
    va_end(args);
    TEXT_COPY(next.field, field ? field : "");
    text_mend_utf8(next.detail);
    text_mend_utf8(next.field);
    *fault = next;
}
