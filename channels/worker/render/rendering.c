#include "channels/worker/render/rendering.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

static void show_number(const struct config *config, const char *number,
                        char out[ADDRESS_TEXT_SIZE + 1])
{
    struct address address = dialplan_to_address(&config->dialplan, number, BOX_NONE);
    address_format(&address, out);
}

struct production *production_new(const struct config *config,
                                  const struct consignment *consignment)
{
    struct production *production = MEMORY_NEW(struct production);
    production->config = config;
    production->channel = consignment->parcels[0].message.channel;
    TEXT_COPY(production->language, subscriber_language(config, &consignment->line));
    show_number(config, consignment->line.number, production->recipient);
    production->count = consignment->count;
    production->pieces = memory_zeroed(consignment->count, sizeof(struct piece));
    for (size_t i = 0; i < consignment->count; i++) {
        const struct message *message = &consignment->parcels[i].message;
        struct piece *piece = &production->pieces[i];
        show_number(config, message->sender, piece->sender);
        piece->sent_at = consignment->parcels[i].sent_at;
        piece->body = body_copy(&message->body);
        piece->from_centre = message->kind == KIND_NOTICE;
        piece->resting = message->stage == STAGE_RETRY && message->cause == CAUSE_NOT_RENDERED;
    }
    return production;
}

void production_free(struct production *production)
{
    for (size_t i = 0; i < production->count; i++) {
        body_free(&production->pieces[i].body);
        clip_free(&production->pieces[i].rendition.heading);
        clip_free(&production->pieces[i].rendition.text);
    }
    scratch_close(&production->document);
    free(production->pieces);
    free(production);
}

void piece_fail(struct piece *piece, const struct fault *fault)
{
    bool final = fault->code == SMC_ERR_TOO_LONG || fault->code == SMC_ERR_UNSUPPORTED;
    piece->failure = final ? CAUSE_INCOMPATIBLE : CAUSE_NOT_RENDERED;
    TEXT_COPY(piece->detail, fault->detail);
}
