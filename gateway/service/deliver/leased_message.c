#include "gateway/service/deliver/leased_message.h"

#include "gateway/base/text.h"
#include "gateway/service/deliver/short_parts.h"

/* Fixed telephones do not know the national language tables. */
static void fit_to_telephone(struct leased_message *leased, const struct subscriber *line)
{
    struct body gsm = { 0 };
    body_drop_tables(&leased->message.body);
    if (line->shows_ucs2 || !body_to_gsm(&leased->message.body, &gsm))
        return;
    body_free(&leased->message.body);
    leased->message.body = gsm;
    leased->transliterated = true;
}

/* Progress through a long message means nothing once the message is cut up differently. */
static void set_form(struct leased_message *leased, const char *carrier, bool cut)
{
    struct message *message = &leased->message;
    char form[sizeof message->form], parts[sizeof SHORT_PARTS_FORM "255"] = "";
    if (cut)
        TEXT_FORMAT(parts, SHORT_PARTS_FORM "%zu", message->body.count);
    TEXT_FORMAT(form, "%s%s%s", carrier, leased->transliterated ? "/gsm" : "", parts);
    if (!text_equal(form, message->form))
        message->units_done = 0;
    TEXT_COPY(message->form, form);
}

struct leased_message leased_message_make(struct service *service, struct message *message,
                                          const struct subscriber *line)
{
    struct leased_message leased = { .message = *message };
    int64_t sent_ms = message_sent_ms(message);
    bool as_text = line && message->channel == CHANNEL_TEXT;
    *message = MESSAGE_BLANK;

    leased.sent_at = line ? subscriber_local_time(service, line, sent_ms)
                          : (struct timestamp){ sent_ms / 1000, 0 };
    const struct tenant *tenant = directory_tenant(&service->directory, leased.message.tenant_id);
    leased.offers_opt_out = tenant && tenant_heeds_opt_out(tenant, &leased.message);
    bool cut = false;
    if (as_text && text_equal(line->protocol, "p1")) {
        fit_to_telephone(&leased, line);
        cut = short_parts_cut(service->config, line, service->now_ms, &leased.message);
    }
    set_form(&leased, as_text ? line->protocol : channel_names[leased.message.channel], cut);
    return leased;
}

void leased_message_clear(struct leased_message *leased)
{
    message_clear(&leased->message);
}
