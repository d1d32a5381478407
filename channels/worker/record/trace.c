#include "channels/worker/record/trace.h"

#include <math.h>

enum { FRAMES_MAX = 100 };
enum { DAMAGED_MIN = 2 }; /* speech gives one now and then */

void trace_add(struct trace *trace, const struct link_frame *frame)
{
    if (!frame->sent && frame->ok) {
        trace->heard++;
        trace->level_dbm0 = frame->level_dbm0;
        trace->snr_db = frame->snr_db;
    }
    trace->damaged += !frame->sent && !frame->ok;
    if (!trace->frames)
        trace->frames = json_array();
    if (json_array_size(trace->frames) == FRAMES_MAX)
        return;
    struct writer hex = { 0 };
    writer_hex(&hex, frame->bytes, frame->len);
    json_t *entry = json_pack("{si ss ss sb ss}", "at_ms", (int)(frame->at_samples / 8), "from",
                              frame->sent ? "centre" : "telephone", "type", frame->type, "ok",
                              frame->ok, "hex", writer_string(&hex));
    if (frame->combined)
        json_object_set_new(entry, "combined", json_integer(frame->combined));
    json_array_append_new(trace->frames, entry);
    writer_free(&hex);
}

void trace_add_audio(struct trace *trace, const int16_t *heard, size_t count)
{
    if (trace->heard == 0)
        noise_meter_add(&trace->noise, heard, count);
}

bool trace_is_drowned(const struct trace *trace)
{
    return trace->heard == 0 &&
           (trace->damaged >= DAMAGED_MIN || noise_meter_drowned(&trace->noise));
}

json_t *trace_take(struct trace *trace)
{
    if (!trace->frames)
        return NULL;
    json_t *taken = json_pack("{so}", "frames", trace->frames);
    trace->frames = NULL;
    if (trace->level_dbm0 != 0) {
        json_object_set_new(taken, "level_dbm0", json_integer(lroundf(trace->level_dbm0)));
        json_object_set_new(taken, "snr_db", json_integer(lroundf(trace->snr_db)));
    }
    return taken;
}
