/* trace.h - gathers a call's frames and signal quality for the record of an attempt. */
#pragma once
#include <jansson.h>

#include "channels/link/link.h"

struct trace { /* zeroed at first */
    json_t *frames;
    unsigned heard;           /* good frames from the far end, over the whole call */
    float level_dbm0, snr_db; /* of the last of them; 0 for a key or a fax's frame */
};

void trace_add(struct trace *trace, const struct link_frame *frame);
/* What was gathered since the last time, as the attempt stores it; NULL when nothing was. */
json_t *trace_take(struct trace *trace);
