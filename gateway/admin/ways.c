#include "gateway/admin/ways.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/json_value.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/providers.h"
#include "gateway/service/deliver/smpp_peers.h"

/* Groups of lines and modems are in the settings of whichever node has them, and may be set up
 * later, so a wrong name shows in the list of peers instead. */
void ways_check_target(struct operation *op, const char *field, const struct way *way)
{
    struct smpp_peer peer;
    struct provider provider = { 0 };
    if (!*way->target && way->kind != PEER_LINES)
        fields_refuse(&op->fields, field, "a way of the kind %s needs a target, which is its name",
                      peer_kind_names[way->kind]);
    else if (way->kind == PEER_SMPP && !smpp_peer_find(op->service, way->target, &peer))
        fields_refuse(&op->fields, field, "there is no such SMPP account or link as \"%s\"",
                      way->target);
    else if (way->kind == PEER_PROVIDER && !provider_find(op->service, way->target, &provider))
        fields_refuse(&op->fields, field, "there is no such provider as \"%s\"", way->target);
    provider_clear(&provider);
}

static json_t *from_short_form(const char *text)
{
    static const char *const members[] = { "kind", "target", "weight" };
    json_t *object = json_object();
    char *copy = memory_text(text), *rest = copy;
    for (size_t i = 0; rest && i < COUNT_OF(members); i++) {
        const char *value = i + 1 < COUNT_OF(members) ? strsep(&rest, ":") : rest;
        json_object_set_new(object, members[i], json_string(value));
    }
    free(copy);
    return object;
}

void ways_read_one(struct operation *op, const char *field, json_t *given, struct way *out)
{
    bool is_short = json_is_string(given);
    json_t *object = is_short ? from_short_form(json_string_value(given)) : json_incref(given);
    struct fields fields;
    struct fault fault;
    int kind = PEER_LINES;
    int64_t weight = 0;
    fields_open(&fields, json_is_object(object) ? object : NULL, is_short, &fault);
    fields_text(&fields, "kind", FIELD_REQUIRED);
    fields_choice(&fields, "kind", peer_kind_names, PEER_MAIL, &kind);
    fields_int(&fields, "weight", 1, WAY_WEIGHT_MAX, &weight);
    const char *target = fields_text(&fields, "target", FIELD_OPTIONAL);
    *out = (struct way){ .kind = (enum peer_kind)kind, .weight = (int)weight };
    if (target && !TEXT_COPY(out->target, target))
        fields_refuse(&fields, "target", "\"target\" is longer than %d bytes", NAME_SIZE - 1);
    if (fields_close(&fields) != SMC_OK)
        fields_refuse(&op->fields, field, "in \"%s\": %s", field, fault.detail);
    else
        ways_check_target(op, field, out);
    json_decref(object);
}

json_t *ways_json(const struct way *way)
{
    return json_pack("{ss so so*}", "kind", peer_kind_names[way->kind], "target",
                     json_optional_text(way->target), "weight",
                     way->weight ? json_integer(way->weight) : NULL);
}
