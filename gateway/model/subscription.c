#include "gateway/model/subscription.h"

#include "gateway/sms/charset.h"

static const char FIELD[] = "subscription"; /* of a request, and of message.extra */

size_t subscription_check_text(struct fields *fields, const char *name, const char *text,
                               const char *charset, size_t max)
{
    struct fault fault;
    size_t len = 0;
    if (text && charset && charset_measure(charset, text, &len, &fault) != SMC_OK)
        fields_refuse(fields, name, "\"%s\": %s", name, fault.detail);
    if (len > max)
        fields_refuse(fields, name,
                      "\"%s\" takes %zu bytes on the line, where a Chinese character is two; "
                      "%zu are allowed",
                      name, len, max);
    return len;
}

static const char *read_label(struct fields *fields, const char *name, enum field_need need,
                              const char *charset, size_t max)
{
    const char *text = fields_text(fields, name, need);
    subscription_check_text(fields, name, text, charset, max);
    return text;
}

void subscription_read(struct fields *fields, const char *charset, struct message *message)
{
    json_t *object = fields_object(fields, FIELD, FIELD_OPTIONAL);
    struct fields inner;
    struct fault fault;
    struct subscription labels;
    if (!object)
        return;
    fields_open(&inner, object, false, &fault);
    labels.title = read_label(&inner, "title", FIELD_REQUIRED, charset, SUBSCRIPTION_TITLE_MAX);
    labels.provider =
        read_label(&inner, "provider", FIELD_OPTIONAL, charset, SUBSCRIPTION_PROVIDER_MAX);
    labels.service =
        read_label(&inner, "service", FIELD_OPTIONAL, charset, SUBSCRIPTION_SERVICE_MAX);
    if (fields_close(&inner) == SMC_OK)
        subscription_attach(message, &labels);
    else
        fields_refuse(fields, FIELD, "in \"subscription\", %s", fault.detail);
}

void subscription_attach(struct message *message, const struct subscription *labels)
{
    message_set_extra(message, FIELD,
                      json_pack("{ss ss ss}", "provider", labels->provider ? labels->provider : "",
                                "service", labels->service ? labels->service : "", "title",
                                labels->title ? labels->title : ""));
}

bool subscription_of(const struct message *message, struct subscription *out)
{
    json_t *labels = json_object_get(message->extra, FIELD);
    return labels && json_unpack(labels, "{ss ss ss}", "provider", &out->provider, "service",
                                 &out->service, "title", &out->title) == 0;
}
