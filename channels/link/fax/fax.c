/* fax.c - T.30 over the call's audio, by spandsp. The caller sends the call's document, and the
 * other end writes what it receives there. A message is delivered once the far end has confirmed
 * each of its pages. */
#include <spandsp.h>
#include <stdlib.h>
#include <string.h>

#include "channels/link/class.h"
#include "channels/link/fax/answer_tone.h"
#include "channels/link/fax/squelch.h"
#include "channels/link/fax/standard_resolution.h"
#include "channels/link/outbox.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { BLOCK_SAMPLES = 160, FRAME_BYTES_SHOWN = 32 };
enum { STALL = LINK_MS(70 * 1000) }; /* above T.30's longest timer, T5 */

struct fax {
    struct link link;
    struct link_setup setup;
    struct outbox outbox;
    fax_state_t *modem;
    struct answer_tone *tone;
    struct squelch squelch;
    struct scratch standard_document; /* closed unless the far end needs it */
    uint32_t now, last_sound;         /* that we made */
    bool peer_heard;
    bool closed;        /* the host hears no more */
    unsigned confirmed; /* pages of the message under way */
    enum link_end ending;
    const char *failure;
};

static void show(struct fax *fax, struct link_frame frame)
{
    frame.ok = true;
    frame.at_samples = fax->now;
    fax->peer_heard |= !frame.sent;
    if (fax->setup.host->frame && !fax->closed)
        fax->setup.host->frame(fax->setup.arg, &frame);
}

/* Bit 15 of a DIS offers fine resolution (T.30 table 2). The library sees the frame after us. */
static void fit_document(struct fax *fax, t30_state_t *t30, const uint8_t *dis)
{
    if (!fax->setup.calling || dis[4] & 0x40 || *fax->standard_document.path)
        return;
    if (standard_resolution_copy(fax->setup.rendition.document, &fax->standard_document))
        t30_set_tx_file(t30, fax->standard_document.path, -1, -1);
}

static void on_frame(t30_state_t *t30, void *arg, int incoming, const uint8_t *bytes, int len)
{
    if (incoming && len >= 5 && bytes[2] == T30_DIS)
        fit_document(arg, t30, bytes);
    /* The frames that carry the image are the message's text, and too many. */
    if (len >= 3 && bytes[2] != T4_FCD && bytes[2] != T4_RCP)
        show(arg, (struct link_frame){ .sent = !incoming,
                                       .type = t30_frametype(bytes[2]),
                                       .bytes = bytes,
                                       .len = len < FRAME_BYTES_SHOWN ? (size_t)len
                                                                      : FRAME_BYTES_SHOWN });
}

static void fail(struct fax *fax, enum link_end end, const char *failure)
{
    if (fax->ending != LINK_RUNNING)
        return;
    fax->ending = fax->peer_heard ? end : LINK_END_NO_PEER;
    fax->failure = fax->peer_heard ? failure : "no fax machine answered";
}

/* After RTN the library goes on to the next page, as if this one had arrived. */
static int on_page_answered(t30_state_t *t30, void *arg, int response)
{
    struct fax *fax = arg;
    int kind = response & 0xfe; /* the low bit says which end dialled */
    (void)t30;
    if (fax->closed || fax->ending != LINK_RUNNING || !fax->outbox.message)
        return T30_ERR_OK;
    if (kind != T30_MCF && kind != T30_RTP && kind != T30_PIP) {
        fail(fax, LINK_END_ERRORS, "the fax machine rejected the page as damaged");
    } else if (++fax->confirmed == fax->outbox.message->rendition->pages) {
        fax->confirmed = 0;
        outbox_settle(&fax->outbox, LINK_DELIVERED, 0, NULL);
        outbox_fill(&fax->outbox);
    }
    return T30_ERR_OK;
}

static void on_completed(t30_state_t *t30, void *arg, int code)
{
    struct fax *fax = arg;
    (void)t30;
    if (code == T30_ERR_OK && !fax->outbox.message)
        fail(fax, LINK_END_RELEASED, NULL);
    else
        fail(fax, LINK_END_ERRORS, t30_completion_code_to_str(code));
}

static void exchange_block(struct fax *fax, const int16_t *in, int16_t *out, size_t count)
{
    int16_t heard[BLOCK_SAMPLES]; /* the library filters it in place */
    memcpy(heard, in, count * sizeof *in);
    fax->now += (uint32_t)count;
    if (fax->setup.calling && !fax->peer_heard && answer_tone_heard(fax->tone, in, count))
        show(fax, (struct link_frame){ .type = "CED" });
    squelch_apply(&fax->squelch, heard, count);
    fax_rx(fax->modem, heard, (int)count);
    size_t made = (size_t)fax_tx(fax->modem, out, (int)count);
    memset(out + made, 0, (count - made) * sizeof *out);
    if (made > 1 && (out[0] || out[1]))
        fax->last_sound = fax->now;
}

static enum link_end step(struct link *link, const int16_t *in, int16_t *out, size_t count)
{
    struct fax *fax = CONTAINER_OF(link, struct fax, link);
    if (fax->now == 0 && fax->setup.calling)
        outbox_fill(&fax->outbox);
    for (size_t done = 0; done < count; done += BLOCK_SAMPLES)
        exchange_block(fax, in + done, out + done,
                       count - done < BLOCK_SAMPLES ? count - done : BLOCK_SAMPLES);
    if (fax->now >= LINK_MS(fax->setup.config->fax.call_limit.ms))
        fail(fax, LINK_END_TIME_LIMIT, "the call reached its time limit");
    if (fax->setup.calling && fax->now - fax->last_sound > STALL)
        fail(fax, LINK_END_TIMEOUT, "the far end never fell silent");
    if (fax->ending != LINK_RUNNING)
        outbox_settle(&fax->outbox, LINK_INTERRUPTED, 0, fax->failure);
    return fax->ending;
}

static void hang_up(struct link *link)
{
    struct fax *fax = CONTAINER_OF(link, struct fax, link);
    fail(fax, LINK_END_ERRORS, "the fax machine hung up before confirming the page");
    outbox_settle(&fax->outbox, LINK_INTERRUPTED, 0, fax->failure);
}

static int modems_up_to(const char *bit_rate)
{
    if (text_equal(bit_rate, "4800"))
        return T30_SUPPORT_V27TER;
#ifndef SPANDSP_USE_FIXED_POINT /* as on 32-bit ARM, where a call at V.17 fails */
    if (!text_equal(bit_rate, "9600"))
        return T30_SUPPORT_V27TER | T30_SUPPORT_V29 | T30_SUPPORT_V17;
#endif
    return T30_SUPPORT_V27TER | T30_SUPPORT_V29;
}

static struct link *create(const struct link_setup *setup)
{
    const struct config_fax *settings = &setup->config->fax;
    if (!setup->rendition.document)
        return NULL;
    struct fax *fax = MEMORY_NEW(struct fax);
    fax->setup = *setup;
    fax->outbox.setup = &fax->setup;
    fax->squelch.expects_image = !setup->calling;
    fax->tone = answer_tone_new();
    fax->modem = memory_checked(fax_init(NULL, setup->calling));

    t30_state_t *t30 = fax_get_t30_state(fax->modem);
    t30_set_supported_modems(t30, modems_up_to(settings->bit_rate));
    t30_set_ecm_capability(t30, settings->ecm);
    t30_set_supported_compressions(t30, T30_SUPPORT_T4_1D_COMPRESSION |
                                            T30_SUPPORT_T4_2D_COMPRESSION |
                                            T30_SUPPORT_T6_COMPRESSION);
    t30_set_real_time_frame_handler(t30, on_frame, fax);
    t30_set_phase_e_handler(t30, on_completed, fax);
    if (setup->calling) {
        t30_set_tx_ident(t30, settings->calling_number);
        t30_set_phase_d_handler(t30, on_page_answered, fax);
        t30_set_tx_file(t30, setup->rendition.document, -1, -1);
    } else {
        t30_set_rx_file(t30, setup->rendition.document, -1);
    }
    return &fax->link;
}

static void destroy(struct link *link)
{
    struct fax *fax = CONTAINER_OF(link, struct fax, link);
    fax->closed = true;
    fax_free(fax->modem);
    answer_tone_free(fax->tone);
    scratch_close(&fax->standard_document);
    free(fax);
}

const struct link_class fax_class = {
    .name = "fax", .create = create, .destroy = destroy, .step = step, .hang_up = hang_up
};
