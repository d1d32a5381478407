#include "channels/worker/render/rendering.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/dialplan_address.h"

static void show_number(const struct config *config, const char *number,
                        char out[ADDRESS_TEXT_SIZE + 1])
{
    struct address address = dialplan_to_address(&config->dialplan, number, BOX_NONE);
    address_format(&address, out);
}

struct rendering *rendering_new(const struct config *config, const struct lease *lease)
{
    struct rendering *rendering = MEMORY_NEW(struct rendering);
    rendering->config = config;
    rendering->channel = lease->items[0].message.channel;
    TEXT_COPY(rendering->language, subscriber_language(config, &lease->line));
    show_number(config, lease->line.number, rendering->recipient);
    rendering->count = lease->count;
    rendering->pieces = memory_zeroed(lease->count, sizeof(struct piece));
    for (size_t i = 0; i < lease->count; i++) {
        const struct message *message = &lease->items[i].message;
        struct piece *piece = &rendering->pieces[i];
        show_number(config, message->sender, piece->sender);
        piece->sent_at = lease->items[i].sent_at;
        piece->body = body_copy(&message->body);
        piece->from_centre = message->kind == KIND_NOTICE;
        piece->resting = message->stage == STAGE_RETRY && message->cause == CAUSE_NOT_RENDERED;
    }
    return rendering;
}

void rendering_free(struct rendering *rendering)
{
    for (size_t i = 0; i < rendering->count; i++) {
        body_free(&rendering->pieces[i].body);
        clip_free(&rendering->pieces[i].rendition.heading);
        clip_free(&rendering->pieces[i].rendition.text);
    }
    scratch_close(&rendering->document);
    free(rendering->pieces);
    free(rendering);
}

void piece_fail(struct piece *piece, const struct fault *fault)
{
    bool final = fault->code == SMC_ERR_TOO_LONG || fault->code == SMC_ERR_UNSUPPORTED;
    piece->failure = final ? CAUSE_INCOMPATIBLE : CAUSE_NOT_RENDERED;
    TEXT_COPY(piece->detail, fault->detail);
}
