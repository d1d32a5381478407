#include "channels/drivers/sip/offer.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { RATE = 8000, PAYLOAD_TYPE_MAX = 127 };

struct sip_offer {
    const struct sip_call_settings *settings;
    struct sa address;
    struct sdp_session *session; /* it owns the rest */
    struct sdp_media *audio;
    struct sdp_format *laws[2], *events; /* NULL when not offered */
};

/* Each of ours points to its member above, and libre copies that to the peer's that match. */
static void add_format(struct sip_offer *offer, struct sdp_format **format, const char *payload,
                       const char *name, const char *parameters)
{
    sdp_format_add(format, offer->audio, false, payload, name, RATE, 1, NULL, NULL, format, false,
                   parameters ? "%s" : NULL, parameters);
    memory_checked(*format);
}

struct sip_offer *sip_offer_new(const struct sip_call_settings *settings, const struct sa *media)
{
    struct sip_offer *offer = MEMORY_NEW(struct sip_offer);

    offer->settings = settings;
    offer->address = *media;
    sdp_session_alloc(&offer->session, media);
    sdp_media_add(&offer->audio, offer->session, sdp_media_audio, sa_port(media), sdp_proto_rtpavp);
    memory_checked(offer->audio);
    for (size_t i = 0; i < settings->codecs.count; i++) {
        bool a_law = text_equal(settings->codecs.items[i], "alaw");
        struct sdp_format **format = &offer->laws[a_law ? LAW_A : LAW_MU];
        if (!*format)
            add_format(offer, format, a_law ? "8" : "0", a_law ? "PCMA" : "PCMU", NULL);
    }
    if (text_equal(settings->dtmf, "events"))
        add_format(offer, &offer->events, "101", telev_rtpfmt, "0-15");
    sdp_media_set_lattr(offer->audio, true, sdp_attr_ptime, "20");
    sdp_media_set_lattr(offer->audio, true, "silenceSupp", "off - - - -"); /* RFC 3108 */
    return offer;
}

void sip_offer_free(struct sip_offer *offer)
{
    if (!offer)
        return;
    mem_deref(offer->session);
    free(offer);
}

/* The first G.711 format in the peer's order, and its telephone-events. */
static void choose_formats(const struct sip_offer *offer, struct rtp_terms *terms)
{
    terms->audio_payload = terms->event_payload = terms->our_event_payload = -1;
    for (struct le *le = list_head(sdp_media_format_lst(offer->audio, false)); le; le = le->next) {
        const struct sdp_format *format = le->data;
        if (!format->sup || format->pt < 0 || format->pt > PAYLOAD_TYPE_MAX)
            continue;
        if (format->data == &offer->events) {
            terms->event_payload = format->pt;
            terms->our_event_payload = offer->events->pt;
        } else if (terms->audio_payload < 0) {
            terms->audio_payload = format->pt;
            terms->law = format->data == &offer->laws[LAW_A] ? LAW_A : LAW_MU;
        }
    }
}

static bool negotiate(struct sip_offer *offer, const struct pl *sdp, bool is_offer,
                      struct rtp_terms *terms)
{
    struct mbuf *text = memory_checked(mbuf_alloc(sdp->l + 2));

    mbuf_printf(text, "%r\r\n", sdp); /* in a multipart body the last line may have no end */
    text->pos = 0;
    int err = sdp_decode(offer->session, text, is_offer);
    mem_deref(text);
    if (err || !sdp_media_rport(offer->audio))
        return false;

    const struct sa *remote = sdp_media_raddr(offer->audio);
    bool addressed = sa_isset(remote, SA_ADDR); /* 0.0.0.0 is the old way to hold a call */
    enum sdp_dir direction = sdp_media_dir(offer->audio);
    *terms = (struct rtp_terms){ .remote = *remote,
                                 .send = addressed && direction & SDP_SENDONLY,
                                 .receive = direction & SDP_RECVONLY };
    choose_formats(offer, terms);
    if (terms->audio_payload < 0 || (addressed && sa_af(remote) != sa_af(&offer->address)))
        return false;

    /* With one law left, both directions use the same. */
    struct sdp_format *other = offer->laws[terms->law == LAW_A ? LAW_MU : LAW_A];
    if (other)
        other->sup = false;
    return true;
}

bool sip_offer_read(struct sip_offer *offer, const struct pl *sdp, bool is_offer,
                    struct rtp_terms *terms)
{
    if (is_offer) { /* decoding changes a session even when the result is of no use */
        struct sip_offer *trial = sip_offer_new(offer->settings, &offer->address);
        bool usable = negotiate(trial, sdp, true, terms);
        sip_offer_free(trial);
        if (!usable)
            return false;
    }
    return negotiate(offer, sdp, is_offer, terms);
}

struct mbuf *sip_offer_write(struct sip_offer *offer, bool is_offer)
{
    struct mbuf *text = NULL;
    sdp_encode(&text, offer->session, is_offer);
    return memory_checked(text);
}
