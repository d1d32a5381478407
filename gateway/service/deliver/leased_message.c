#include "gateway/service/deliver/leased_message.h"

#include "gateway/base/text.h"

static void fit_to_telephone(struct parcel *parcel, const struct subscriber *line)
{
    struct body gsm = { 0 };
    if (line->shows_ucs2 || !text_equal(line->protocol, "p1") ||
        !body_to_gsm(&parcel->message.body, &gsm))
        return;
    body_free(&parcel->message.body);
    parcel->message.body = gsm;
    parcel->transliterated = true;
}

/* Progress through a long message means nothing once the message is cut up differently. */
static void set_form(struct parcel *parcel, const char *carrier)
{
    struct message *message = &parcel->message;
    char form[sizeof message->form];
    TEXT_FORMAT(form, "%s%s", carrier, parcel->transliterated ? "/gsm" : "");
    if (!text_equal(form, message->form))
        message->units_done = 0;
    TEXT_COPY(message->form, form);
}

struct parcel parcel_make(struct service *service, struct message *message,
                          const struct subscriber *line)
{
    struct parcel parcel = { .message = *message };
    int64_t sent_ms =
        message->send_at_ms > message->created_ms ? message->send_at_ms : message->created_ms;
    bool as_text = line && message->channel == CHANNEL_TEXT;
    *message = MESSAGE_BLANK;

    parcel.sent_at = line ? subscriber_local_time(service, line, sent_ms)
                          : (struct timestamp){ sent_ms / 1000, 0 };
    if (as_text)
        fit_to_telephone(&parcel, line);
    set_form(&parcel, as_text ? line->protocol : channel_names[parcel.message.channel]);
    return parcel;
}

void parcel_clear(struct parcel *parcel)
{
    message_clear(&parcel->message);
}
