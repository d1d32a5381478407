#include "gateway/service/deliver/short_parts.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/store/subscribers.h"

void short_parts_note(struct service *service, const struct message *message,
                      const struct attempt *attempt)
{
    if (attempt->cause == CAUSE_NETWORK && attempt->repeats_asked >= SHORT_PARTS_REPEATS_MIN)
        store_mark_lossy(service->store, message->target,
                         service->now_ms + service->config->p1.short_parts_for.ms);
}

/* A telephone may act on each part of a message that replaces another, or is shown at once. */
static bool is_ordinary(const struct message *message)
{
    const struct body *body = &message->body;
    return message->kind == KIND_TEXT && message->pid == 0 && body->count > 0 &&
           (body->parts[0].dcs == DCS_GSM7 || body->parts[0].dcs == DCS_UCS2);
}

static size_t parts_wanted(const struct config_p1 *settings, const struct body *body)
{
    struct writer payload = { 0 };
    body_data(body, &payload);
    size_t bits = payload.len * (body->parts[0].dcs == DCS_GSM7 ? 7 : 8);
    writer_free(&payload);
    size_t part_bits = (size_t)settings->short_part * 7, parts = (bits + part_bits - 1) / part_bits;
    return parts < (size_t)settings->short_parts_max ? parts : (size_t)settings->short_parts_max;
}

bool short_parts_cut(const struct config *config, const struct subscriber *line, int64_t now_ms,
                     struct message *message)
{
    /* Each text to a line has a second of its own as its stamp, and keeps it on later calls. */
    uint8_t reference = (uint8_t)(message->stamped_ms / 1000);
    if (line->whole_texts || !is_ordinary(message))
        return false;
    /* A text of which the telephone has some parts must go on as it began. */
    if (message->units_done > 0) {
        const char *cut = strstr(message->form, SHORT_PARTS_FORM);
        return cut && body_cut(&message->body, strtoul(cut + strlen(SHORT_PARTS_FORM), NULL, 10),
                               reference);
    }
    return now_ms < line->lossy_until_ms && config->p1.short_part != 0 &&
           body_cut(&message->body, parts_wanted(&config->p1, &message->body), reference);
}
