#include "channels/drivers/sip/sdp/offer.h"

#include <stdlib.h>

#include "channels/drivers/sip/sdp/audio_line.h"
#include "channels/drivers/sip/sdp/sdes.h"
#include "channels/drivers/sip/sdp/t38_line.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

struct sip_offer {
    const struct sip_call_settings *settings;
    struct sa address;
    struct sdes sdes;
    bool t38_allowed, t38_next;

    /* What is in force. */
    bool agreed;
    struct rtp_terms audio; /* the last, which outlasts a spell of T.38 */
    struct t38_terms t38;
    bool secure_profile;
    enum sdp_dir direction;      /* the peer's */
    struct writer before, after; /* the lines that we refused, around ours */

    /* Our last description. */
    bool offered_t38, offered_keys;
    struct writer media;
    uint32_t id, version;
};

struct sip_offer *sip_offer_new(const struct sip_call_settings *settings, const struct sa *media)
{
    struct sip_offer *offer = MEMORY_NEW(struct sip_offer);

    offer->settings = settings;
    offer->address = *media;
    offer->secure_profile = text_equal(settings->srtp, "required");
    offer->id = rand_u32() / 2;
    sdes_init(&offer->sdes);
    return offer;
}

void sip_offer_free(struct sip_offer *offer)
{
    if (!offer)
        return;
    writer_free(&offer->before);
    writer_free(&offer->after);
    writer_free(&offer->media);
    free(offer);
}

/* T.38 has no encryption, so it never replaces audio that has. */
static bool may_use_t38(const struct sip_offer *offer)
{
    return offer->t38_allowed && offer->agreed && !offer->audio.srtp.on;
}

void sip_offer_allow_t38(struct sip_offer *offer, bool allowed)
{
    offer->t38_allowed = allowed;
}

bool sip_offer_propose(struct sip_offer *offer, bool t38)
{
    offer->t38_next = t38 && may_use_t38(offer);
    return offer->t38_next != offer->t38.on;
}

bool sip_offer_has_proposed_t38(const struct sip_offer *offer)
{
    return offer->offered_t38 && !offer->t38.on;
}

static struct audio_formats own_formats(const struct sip_offer *offer)
{
    return audio_formats_to_offer(offer->settings, offer->agreed ? &offer->audio : NULL);
}

static bool read_address(const struct sip_offer *offer, const struct media_line *line,
                         struct rtp_terms *terms)
{
    bool addressed = sa_isset(&line->address, SA_ADDR); /* 0.0.0.0 is the old way to hold a call */

    *terms = (struct rtp_terms){ .remote = line->address,
                                 .remote_rtcp = media_line_rtcp(line),
                                 .event_payload = -1,
                                 .our_event_payload = -1,
                                 .send = addressed && line->direction & SDP_RECVONLY,
                                 .receive = line->direction & SDP_SENDONLY };
    return sa_port(&line->address) &&
           (!addressed || sa_af(&line->address) == sa_af(&offer->address));
}

static bool take_t38(struct sip_offer *offer, const struct media_line *line,
                     struct rtp_terms *terms)
{
    return read_address(offer, line, terms) && t38_line_read(line, &terms->t38);
}

/* Keys on the plain profile are a request that we may ignore (RFC 8643). */
static bool take_audio(struct sip_offer *offer, const struct media_line *line, bool is_offer,
                       struct rtp_terms *terms)
{
    const struct audio_formats ours = own_formats(offer);
    bool secure_profile = text_equal(line->protocol, "RTP/SAVP");
    unsigned tag = 0;

    if (!text_equal(line->kind, "audio") ||
        !(secure_profile || text_equal(line->protocol, "RTP/AVP")) ||
        !read_address(offer, line, terms) || !audio_line_read(line, &ours, terms))
        return false;
    if (is_offer ? !text_equal(offer->settings->srtp, "off") : offer->offered_keys)
        tag = sdes_read(&offer->sdes, line, &terms->srtp);
    if (!terms->srtp.on && (secure_profile || text_equal(offer->settings->srtp, "required")))
        return false;
    if (is_offer) { /* our answer takes over the peer's numbers */
        terms->our_event_payload = terms->event_payload;
        terms->our_red_payload = terms->red_payload;
    }
    offer->audio = *terms;
    offer->sdes.tag = tag;
    offer->secure_profile = secure_profile;
    return true;
}

/* The first line that we can use. T.38 wins over audio beside it. */
static const struct media_line *take_line(struct sip_offer *offer, const struct description *theirs,
                                          bool is_offer, struct rtp_terms *terms)
{
    const struct media_line *end = theirs->lines + theirs->count;

    if (is_offer ? may_use_t38(offer) : offer->offered_t38)
        for (const struct media_line *line = theirs->lines; line < end; line++)
            if (take_t38(offer, line, terms))
                return line;
    for (const struct media_line *line = theirs->lines; line < end; line++)
        if (take_audio(offer, line, is_offer, terms))
            return line;
    return NULL;
}

static void refuse_others(struct sip_offer *offer, const struct description *theirs,
                          const struct media_line *ours)
{
    offer->before.len = offer->after.len = 0;
    for (const struct media_line *line = theirs->lines; line < theirs->lines + theirs->count;
         line++)
        if (line != ours)
            writer_format(line < ours ? &offer->before : &offer->after, "m=%s 0 %s %.*s\r\n",
                          line->kind, line->protocol, (int)MAX(strcspn(line->formats, " "), 1),
                          *line->formats ? line->formats : "0");
}

bool sip_offer_read(struct sip_offer *offer, const struct pl *sdp, bool is_offer,
                    struct rtp_terms *terms)
{
    struct description theirs;
    const struct media_line *line =
        description_read(sdp, &theirs) ? take_line(offer, &theirs, is_offer, terms) : NULL;

    if (line) {
        offer->agreed = true;
        offer->t38 = terms->t38;
        offer->t38_next = terms->t38.on;
        offer->direction = line->direction;
        if (is_offer)
            refuse_others(offer, &theirs, line);
    }
    description_clear(&theirs);
    return line != NULL;
}

static void write_audio(struct sip_offer *offer, bool is_offer, struct writer *out)
{
    static const char *const replies[] = { [SDP_INACTIVE] = "inactive",
                                           [SDP_RECVONLY] = "sendonly",
                                           [SDP_SENDONLY] = "recvonly",
                                           [SDP_SENDRECV] = "sendrecv" };
    const struct audio_formats formats =
        is_offer ? own_formats(offer) : audio_formats_to_answer(&offer->audio);

    audio_line_write(&formats, (unsigned)offer->settings->redundancy, sa_port(&offer->address),
                     offer->secure_profile ? "RTP/SAVP" : "RTP/AVP", out);
    offer->offered_keys =
        offer->agreed ? offer->audio.srtp.on : !text_equal(offer->settings->srtp, "off");
    if (offer->offered_keys)
        sdes_write(&offer->sdes, offer->agreed ? &offer->audio.srtp : NULL, out);
    writer_format(out, "a=%s\r\n", replies[is_offer ? SDP_SENDRECV : offer->direction]);
}

struct mbuf *sip_offer_write(struct sip_offer *offer, bool is_offer)
{
    struct mbuf *text = memory_checked(mbuf_alloc(512));
    int family = sa_af(&offer->address) == AF_INET ? 4 : 6;
    struct writer media = { 0 };

    offer->offered_t38 = is_offer && offer->t38_next;
    writer_bytes(&media, offer->before.bytes, offer->before.len);
    if (is_offer ? offer->t38_next : offer->t38.on)
        t38_line_write(offer->t38.on ? &offer->t38 : NULL, sa_port(&offer->address), &media);
    else
        write_audio(offer, is_offer, &media);
    writer_bytes(&media, offer->after.bytes, offer->after.len);

    /* The same version tells the peer that a refresh changes nothing (RFC 4028 7.4). */
    offer->version += !text_equal(writer_string(&media), writer_string(&offer->media));
    writer_free(&offer->media);
    offer->media = media;
    mbuf_printf(text, "v=0\r\no=- %u %u IN IP%d %j\r\ns=-\r\nc=IN IP%d %j\r\nt=0 0\r\n%s",
                offer->id, offer->version, family, &offer->address, family, &offer->address,
                writer_string(&media));
    text->pos = 0;
    return text;
}
