/* audio_line.h - the formats on an audio line: G.711, telephone-events and redundancy. */
#pragma once
#include "channels/drivers/sip/call_settings.h"
#include "channels/drivers/sip/media/terms.h"
#include "channels/drivers/sip/sdp/description.h"
#include "gateway/base/writer.h"

/* Ours, each with its payload type. One that is not on the line has -1. */
struct audio_formats {
    enum g711_law first;
    int laws[2];
    int events, red;
};

/* All that the settings allow. With terms, their law comes first and their numbers are kept. */
struct audio_formats audio_formats_to_offer(const struct sip_call_settings *settings,
                                            const struct rtp_terms *terms);
struct audio_formats audio_formats_to_answer(const struct rtp_terms *terms);

/* Takes the first law in the peer's order, and what else both have. False without a law. */
bool audio_line_read(const struct media_line *line, const struct audio_formats *ours,
                     struct rtp_terms *terms);
void audio_line_write(const struct audio_formats *formats, unsigned copies, unsigned port,
                      const char *protocol, struct writer *out);
