#include "channels/link/ydt/texts.h"

#include "channels/link/plain.h"

enum { STORE_ORDINARY = 2, STORE_SUBSCRIPTION = 3 };                 /* table 31 */
enum { MT_ENHANCED = 0x02, MT_URGENT = 0x04, MT_ENCRYPTION = 0x18 }; /* table 30 */
enum { MO_ENCRYPTION = 0x06 };                                       /* table 32 */
enum { UPLOAD_RECEIPT = 0x01, UPLOAD_ENHANCED = 0x02 };              /* table 34 */
enum { SENDER_MAX = 16, TIME_LEN = 14, PROVIDER_LEN = 8, SERVICE_LEN = 10, TITLE_MAX = 20 };
enum { RECIPIENTS_LEN_MAX = 80 };

#define ENCRYPTED "it is encrypted, and the standard gives no keys or modes"
#define ENHANCED "it is in the enhanced format, which the standard does not define"

void ydt_text_free(struct ydt_text *text)
{
    body_free(&text->message.body);
    writer_free(&text->provider);
    writer_free(&text->service);
    writer_free(&text->title);
}

bool ydt_take_field(struct reader *from, uint8_t separator, struct reader *field)
{
    const uint8_t *end = from->left ? memchr(from->next, separator, from->left) : NULL;
    return end && reader_take(from, (size_t)(end - from->next), field) &&
           reader_u8(from, &separator);
}

enum ydt_code ydt_refuse(struct fault *fault, enum ydt_code code, const char *reason)
{
    fault_describe(fault, SMC_ERR_INVALID, NULL, "%s", reason);
    return code;
}

static enum smc_err write_label(struct writer *out, const char *field, const char *text, size_t max,
                                const char *charset, struct fault *fault)
{
    size_t start = out->len;
    enum smc_err err = charset_encode(charset, text ? text : "", out, fault);
    if (err == SMC_OK && (out->overflowed || out->len - start > max))
        return fault_set(fault, SMC_ERR_TOO_LONG, field, "the %s is longer than %zu bytes", field,
                         max);
    return err;
}

static enum smc_err write_code(struct writer *out, const char *field, const char *text, size_t len,
                               const char *charset, struct fault *fault)
{
    size_t end = out->len + len;
    enum smc_err err = write_label(out, field, text, len, charset, fault);
    while (err == SMC_OK && out->len < end)
        writer_u8(out, ' ');
    return err;
}

static enum smc_err write_subscription(struct writer *out, const struct link_subscription *fields,
                                       const char *charset, struct fault *fault)
{
    enum smc_err err = write_code(out, "provider", fields->provider, PROVIDER_LEN, charset, fault);
    if (err == SMC_OK)
        err = write_code(out, "service", fields->service, SERVICE_LEN, charset, fault);
    if (err == SMC_OK)
        err = write_label(out, "title", fields->title, TITLE_MAX, charset, fault);
    writer_u8(out, YDT_SEPARATOR);
    return err;
}

static void write_ordinary(struct writer *out, const struct link_message *message)
{
    plain_write_sender(&message->parties[0].address, SENDER_MAX, out);
    writer_u8(out, YDT_SEPARATOR);
    writer_u8(out, (uint8_t)('0' + (message->box > 0 ? message->box : 0)));
    plain_write_time(message->head.scts, PLAIN_TIME_PUNCTUATED, out);
}

enum smc_err ydt_write_mt(const struct link_message *message, struct reader text,
                          const char *charset, struct ydt_packet *command, struct fault *fault)
{
    uint8_t bytes[YDT_PACKET_MAX - 2];
    struct writer out = WRITER_OVER(bytes, sizeof bytes);
    writer_u8(&out, message->urgent ? MT_URGENT : 0);
    writer_u8(&out, message->subscription ? STORE_SUBSCRIPTION : STORE_ORDINARY);
    enum smc_err err = SMC_OK;
    if (message->subscription)
        err = write_subscription(&out, message->subscription, charset, fault);
    else
        write_ordinary(&out, message);
    writer_bytes(&out, text.next, text.left);
    *command = ydt_command(YDT_MT, bytes, out.len);
    return err;
}

static const char *read_label(struct reader bytes, struct writer *storage)
{
    while (bytes.left && (bytes.next[bytes.left - 1] == ' ' || bytes.next[bytes.left - 1] == 0))
        bytes.left--;
    bool ok = charset_decode(YDT_READ_CHARSET, bytes, storage, NULL) == SMC_OK;
    return ok ? writer_string(storage) : NULL;
}

static bool read_subscription(struct reader *from, struct ydt_text *out)
{
    struct reader provider, service, title;
    if (!reader_take(from, PROVIDER_LEN, &provider) || !reader_take(from, SERVICE_LEN, &service) ||
        !ydt_take_field(from, YDT_SEPARATOR, &title))
        return false;
    out->subscription = (struct link_subscription){ read_label(provider, &out->provider),
                                                    read_label(service, &out->service),
                                                    read_label(title, &out->title) };
    out->message.subscription = &out->subscription;
    return out->subscription.provider && out->subscription.service && out->subscription.title;
}

static int box_of(uint8_t digit)
{
    return digit >= '0' && digit <= '9' ? digit - '0' : -1;
}

static bool read_ordinary(struct reader *from, struct link_message *out)
{
    struct reader sender, time;
    uint8_t box;
    if (!ydt_take_field(from, YDT_SEPARATOR, &sender) || !reader_u8(from, &box) ||
        !reader_take(from, TIME_LEN, &time))
        return false;
    out->box = box_of(box);
    out->head.scts = plain_read_time(time, PLAIN_TIME_PUNCTUATED);
    return plain_read_address(sender, &out->parties[0].address, NULL) == SMC_OK;
}

enum ydt_code ydt_read_mt(struct reader parameters, struct ydt_text *out, struct fault *fault)
{
    struct link_message *message = &out->message;
    *out = (struct ydt_text){ .message = { .head.type = TPDU_DELIVER,
                                           .parties = { { { .type = ADDRESS_UNKNOWN }, -1 } },
                                           .party_count = 1,
                                           .box = -1 } };
    uint8_t flags, store;
    if (!reader_u8(&parameters, &flags) || !reader_u8(&parameters, &store))
        return ydt_refuse(fault, YDT_OTHER_ERROR, "it names no store");
    if (flags & MT_ENCRYPTION)
        return ydt_refuse(fault, YDT_UNKNOWN_ENCRYPTION, ENCRYPTED);
    if (flags & MT_ENHANCED)
        return ydt_refuse(fault, YDT_OTHER_ERROR, ENHANCED);
    if (store != STORE_ORDINARY && store != STORE_SUBSCRIPTION)
        return ydt_refuse(fault, YDT_MEMORY_NOTEXIST, "it is not for a store of short messages");
    message->urgent = flags & MT_URGENT;
    if (!(store == STORE_ORDINARY ? read_ordinary(&parameters, message)
                                  : read_subscription(&parameters, out)))
        return ydt_refuse(fault, YDT_OTHER_ERROR, "the fields before the text are malformed");
    parameters = reader_unpadded(parameters);
    bool ok = plain_read_body(YDT_READ_CHARSET, parameters, &message->body, fault) == SMC_OK;
    return ok ? YDT_SUCCESS : YDT_OTHER_ERROR;
}

struct ydt_packet ydt_mo_command(void)
{
    return ydt_command(YDT_MO, (uint8_t[]){ 0, STORE_ORDINARY }, 2);
}

enum ydt_code ydt_read_mo(struct reader parameters, struct fault *fault)
{
    if (parameters.left != 2)
        return ydt_refuse(fault, YDT_OTHER_ERROR, "it should have two parameters");
    if (parameters.next[0] & MO_ENCRYPTION)
        return ydt_refuse(fault, YDT_UNKNOWN_ENCRYPTION, "it asks for an encrypted message");
    if (parameters.next[1] != STORE_ORDINARY)
        return ydt_refuse(fault, YDT_MEMORY_NOTEXIST, "it is not for the ordinary store");
    return YDT_SUCCESS;
}

enum smc_err ydt_write_upload(const struct link_message *message, struct reader text,
                              struct ydt_packet *response, struct fault *fault)
{
    struct writer out = YDT_WRITER(response);
    writer_u8(&out, YDT_SUCCESS);
    writer_u8(&out, message->head.status_report ? UPLOAD_RECEIPT : 0);
    for (size_t i = 0; i < message->party_count; i++) {
        const struct link_party *party = &message->parties[i];
        writer_text(&out, i ? "#" : "");
        enum smc_err err = plain_write_recipient(&party->address, RECIPIENTS_LEN_MAX, &out, fault);
        if (err != SMC_OK)
            return err;
        if (party->box >= 0)
            writer_format(&out, "*%d", party->box);
    }
    if (out.len - 2 > RECIPIENTS_LEN_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "to", "the recipients take more than %d bytes",
                         RECIPIENTS_LEN_MAX);
    writer_u8(&out, YDT_SEPARATOR);
    writer_bytes(&out, text.next, text.left);
    response->len = out.len;
    return SMC_OK;
}

static enum smc_err read_recipient(struct reader bytes, struct link_party *out, struct fault *fault)
{
    struct reader number = bytes;
    struct reader before;
    out->box = -1;
    /* The stars of an extension such as **620 are not the one before a box. */
    if (bytes.left > 2 && memcmp(bytes.next, "**", 2) == 0)
        reader_take(&bytes, 2, &before);
    bool has_mark = ydt_take_field(&bytes, '*', &before);
    if (has_mark)
        number.left -= 1 + bytes.left;
    if (has_mark && bytes.left) {
        out->box = box_of(bytes.next[0]);
        if (out->box < 0 || bytes.left > 1)
            return fault_set(fault, SMC_ERR_INVALID, "to", "a recipient's box must be one digit");
    }
    if (!number.left)
        return fault_set(fault, SMC_ERR_INVALID, "to", "a recipient has no number");
    return plain_read_address(number, &out->address, fault);
}

enum smc_err ydt_read_upload(struct reader upload, struct ydt_text *out, struct fault *fault)
{
    struct link_message *message = &out->message;
    *out = (struct ydt_text){ .message = { .head.type = TPDU_SUBMIT, .box = -1 } };
    uint8_t flags;
    struct reader recipients, one;
    if (!reader_u8(&upload, &flags) || !ydt_take_field(&upload, YDT_SEPARATOR, &recipients))
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "no separator follows the recipients; encryption is not supported");
    if (flags & UPLOAD_ENHANCED)
        return fault_set(fault, SMC_ERR_UNSUPPORTED, NULL, ENHANCED);
    message->head.status_report = flags & UPLOAD_RECEIPT;
    do {
        if (!ydt_take_field(&recipients, '#', &one))
            reader_take(&recipients, recipients.left, &one);
        if (message->party_count == LINK_RECIPIENTS_MAX)
            return fault_set(fault, SMC_ERR_TOO_LONG, "to", "there are more than %d recipients",
                             LINK_RECIPIENTS_MAX);
        enum smc_err err = read_recipient(one, &message->parties[message->party_count++], fault);
        if (err != SMC_OK)
            return err;
    } while (recipients.left);
    upload = reader_unpadded(upload); /* no character of GB 18030 ends in 00 or FF */
    /* A character of two bytes may not have fitted in the last one. */
    message->may_continue = upload.left >= YDT_TEXT_MAX - 1 && upload.left <= YDT_TEXT_MAX;
    return plain_read_body(YDT_READ_CHARSET, upload, &message->body, fault);
}
