#include "channels/sim/display.h"

#include "gateway/base/memory.h"

/* Telephones show the local time in the stamp, and ignore its zone (STI 27 3.2.9). */
static json_t *local_time(struct timestamp stamp)
{
    char text[TIMESTAMP_TEXT_SIZE];
    if (!stamp.unix_s)
        return json_null();
    timestamp_format(&stamp, text);
    return json_stringn(text, sizeof "2000-01-01T00:00:00" - 1);
}

static void add_content(json_t *item, const struct body *body)
{
    struct writer text = { 0 };
    bool readable = !body->count || body_text(body, &text);
    const char *string = writer_string(&text);
    json_object_set_new(item, "text", readable ? json_stringn(string, text.len) : json_null());
    writer_free(&text);
    if (!body->count)
        return;

    enum alphabet alphabet = dcs_alphabet(body->parts[0].dcs);
    json_object_set_new(item, "dcs", json_integer(body->parts[0].dcs));
    json_object_set_new(item, "encoding", json_string(alphabet_name(alphabet)));
    if (alphabet == ALPHABET_8BIT) {
        struct writer data = { 0 };
        body_data(body, &data);
        writer_hex(&text, data.bytes, data.len);
        json_object_set_new(item, "data", json_string(writer_string(&text)));
        writer_free(&text);
        writer_free(&data);
    }
}

json_t *display_message(const struct link_message *message)
{
    const struct tpdu *head = &message->head;
    char party[ADDRESS_TEXT_SIZE + 1] = "";
    if (message->party_count)
        address_format(&message->parties[0].address, party);

    json_t *item = memory_checked(
        head->type == TPDU_STATUS_REPORT
            ? json_pack("{s:s, s:i, s:i, s:s, s:o}", "kind", "report", "code", head->status, "mr",
                        head->mr, "recipient", party, "discharged", local_time(head->discharged))
            : json_pack("{s:s, s:s, s:i, s:i}", "kind", "message", "from", party, "pid", head->pid,
                        "parts", (int)message->body.count));
    add_content(item, &message->body);
    json_object_set_new(item, "box", json_integer(message->box));
    json_object_set_new(item, "time", local_time(head->scts));
    return item;
}

json_t *display_plain_text(const struct link_message *message)
{
    const struct link_subscription *subscription = message->subscription;
    json_t *item = display_message(message);
    json_object_del(item, "pid");
    json_object_del(item, "dcs");
    json_object_del(item, "encoding");
    json_object_set_new(item, "parts", json_integer(1));
    json_object_set_new(item, "urgent", json_boolean(message->urgent));
    if (subscription)
        json_object_set_new(item, "subscription",
                            json_pack("{s:s, s:s, s:s}", "provider", subscription->provider,
                                      "service", subscription->service, "title",
                                      subscription->title));
    return item;
}
