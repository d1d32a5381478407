#include "gateway/model/queue_name.h"

#include "gateway/base/text.h"

void queue_name_for_delivery(char out[QUEUE_SIZE], enum channel channel, const char *target,
                             int box)
{
    if (channel_uses_a_line(channel))
        text_format(out, QUEUE_SIZE, "line:%s:%s:%d", target, channel_names[channel], box);
    else
        text_format(out, QUEUE_SIZE, "%s:%s", channel_names[channel],
                    channel == CHANNEL_MAIL ? "" : target);
}

void queue_name_for_parts(char out[QUEUE_SIZE], const struct message *part,
                          const struct concatenation *concatenation)
{
    text_format(out, QUEUE_SIZE, "parts:%d:%s:%u/%u:%s:%d:%s:%d:%s", part->tenant_id,
                origin_names[part->origin], concatenation->reference, concatenation->total,
                part->sender, part->sender_box, part->recipient, part->recipient_box, part->peer);
}

void queue_name_for_followers(char out[QUEUE_SIZE], const char *leader_id)
{
    text_format(out, QUEUE_SIZE, "follows:%s", leader_id);
}

void queue_name_for_paused(char out[QUEUE_SIZE], const char *batch_id)
{
    text_format(out, QUEUE_SIZE, "paused:%s", batch_id);
}

void queue_name_for_peer(char out[QUEUE_SIZE], const struct peer *peer)
{
    queue_name_for_delivery(out, peer_channel(peer->kind), peer->name, BOX_NONE);
}
