#include "channels/drivers/sip/sdp/audio_line.h"

#include <strings.h>

#include "channels/drivers/sip/media/jitter.h"
#include "gateway/base/text.h"

enum { PAYLOAD_EVENTS = 101, PAYLOAD_RED = 121, PAYLOAD_TYPE_MAX = 127, SAMPLES_PER_MS = 8 };

static const char *const law_names[] = { [LAW_A] = "PCMA", [LAW_MU] = "PCMU" };
static const int law_payloads[] = { [LAW_A] = PAYLOAD_PCMA, [LAW_MU] = PAYLOAD_PCMU };

/* A number keeps its meaning for the whole call (RFC 3264 8.3.2). */
static int unused_from(int payload_type, const struct rtp_terms *terms)
{
    while (terms &&
           (payload_type == terms->audio_payload || payload_type == terms->our_event_payload ||
            payload_type == terms->our_red_payload))
        payload_type++;
    return payload_type;
}

struct audio_formats audio_formats_to_offer(const struct sip_call_settings *settings,
                                            const struct rtp_terms *terms)
{
    struct audio_formats formats = { .laws = { -1, -1 }, .events = -1, .red = -1 };

    for (size_t i = settings->codecs.count; i-- > 0;) {
        formats.first = text_equal(settings->codecs.items[i], "alaw") ? LAW_A : LAW_MU;
        formats.laws[formats.first] = law_payloads[formats.first];
    }
    if (terms)
        formats.first = terms->law;
    if (text_equal(settings->dtmf, "events"))
        formats.events = terms && terms->our_event_payload >= 0
                             ? terms->our_event_payload
                             : unused_from(PAYLOAD_EVENTS, terms);
    if (settings->redundancy)
        formats.red = terms && terms->our_red_payload ? terms->our_red_payload
                                                      : unused_from(PAYLOAD_RED, terms);
    return formats;
}

struct audio_formats audio_formats_to_answer(const struct rtp_terms *terms)
{
    struct audio_formats formats = {
        terms->law, { -1, -1 }, terms->event_payload, terms->red_payload ? terms->red_payload : -1
    };

    formats.laws[terms->law] = terms->audio_payload;
    return formats;
}

static bool is_named(const char *map, const char *name)
{
    size_t len = strlen(name);

    return map && strncasecmp(map, name, len) == 0 &&
           (text_equal(map + len, "/8000") || text_equal(map + len, "/8000/1"));
}

static void consider_law(const char *map, int payload_type, const struct audio_formats *ours,
                         struct rtp_terms *terms)
{
    for (enum g711_law law = LAW_A; law <= LAW_MU && terms->audio_payload < 0; law++) {
        if (ours->laws[law] >= 0 &&
            (payload_type == law_payloads[law] || is_named(map, law_names[law]))) {
            terms->audio_payload = payload_type;
            terms->law = law;
        }
    }
}

/* The peer may mean its redundancy for another codec only. */
static bool red_carries(const struct media_line *line, int red, int audio)
{
    const char *blocks = media_line_about(line, "fmtp", red);
    unsigned first;

    return !blocks || (description_take_number(&blocks, &first) && first == (unsigned)audio);
}

bool audio_line_read(const struct media_line *line, const struct audio_formats *ours,
                     struct rtp_terms *terms)
{
    unsigned number;

    terms->audio_payload = terms->event_payload = terms->our_event_payload = -1;
    for (const char *at = line->formats; description_take_number(&at, &number);) {
        if (number > PAYLOAD_TYPE_MAX)
            continue;
        const char *map = media_line_about(line, "rtpmap", (int)number);
        if (ours->events >= 0 && is_named(map, "telephone-event")) {
            terms->event_payload = (int)number;
            terms->our_event_payload = ours->events;
        } else if (ours->red >= 0 && is_named(map, "red")) {
            terms->red_payload = (int)number;
        } else {
            consider_law(map, (int)number, ours, terms);
        }
    }
    if (terms->red_payload && !red_carries(line, terms->red_payload, terms->audio_payload))
        terms->red_payload = 0;
    terms->our_red_payload = terms->red_payload ? ours->red : 0;
    terms->maxptime_ms = media_line_number(line, "maxptime", 0);
    return terms->audio_payload >= 0;
}

void audio_line_write(const struct audio_formats *formats, unsigned copies, unsigned port,
                      const char *protocol, struct writer *out)
{
    enum g711_law second = formats->first == LAW_A ? LAW_MU : LAW_A;
    const struct {
        int payload_type;
        const char *name;
    } list[] = { { formats->laws[formats->first], law_names[formats->first] },
                 { formats->laws[second], law_names[second] },
                 { formats->events, "telephone-event" },
                 { formats->red, "red" } };

    writer_format(out, "m=audio %u %s", port, protocol);
    for (size_t i = 0; i < ARRAY_SIZE(list); i++)
        if (list[i].payload_type >= 0)
            writer_format(out, " %d", list[i].payload_type);
    writer_text(out, "\r\n");
    for (size_t i = 0; i < ARRAY_SIZE(list); i++)
        if (list[i].payload_type >= 0)
            writer_format(out, "a=rtpmap:%d %s/8000\r\n", list[i].payload_type, list[i].name);
    if (formats->events >= 0)
        writer_format(out, "a=fmtp:%d 0-15\r\n", formats->events);
    if (formats->red >= 0) {
        writer_format(out, "a=fmtp:%d %d", formats->red, list[0].payload_type);
        for (unsigned i = 0; i < copies; i++)
            writer_format(out, "/%d", list[0].payload_type);
        writer_text(out, "\r\n");
    }
    /* silenceSupp is RFC 3108's. */
    writer_format(out, "a=ptime:20\r\na=maxptime:%d\r\na=silenceSupp:off - - - -\r\n",
                  JITTER_PACKET_MAX / SAMPLES_PER_MS);
}
