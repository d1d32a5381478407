/* trace.h - gathers a call's frames and signal quality for the record of an attempt. */
#pragma once
#include <jansson.h>

#include "channels/link/link.h"
#include "dsp/noise_meter.h"

struct trace { /* zeroed at first */
    json_t *frames;
    unsigned heard;           /* good frames from the far end, over the whole call */
    float level_dbm0, snr_db; /* of the last of them; 0 for a key or a fax's frame */
    unsigned damaged;         /* frames from the far end */
    struct noise_meter noise; /* until a good frame comes */
};

void trace_add(struct trace *trace, const struct link_frame *frame);
void trace_add_audio(struct trace *trace, const int16_t *heard, size_t count);
/* No good frame came, and the line is to blame: it was full of noise, or of damaged frames. */
bool trace_is_drowned(const struct trace *trace);
/* What was gathered since the last time, as the attempt stores it; NULL when nothing was. */
json_t *trace_take(struct trace *trace);
