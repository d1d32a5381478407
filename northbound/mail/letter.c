#include "northbound/mail/letter.h"

#include <sodium.h>
#include <time.h>

#include "gateway/base/calendar.h"
#include "gateway/base/text.h"
#include "gateway/locale/catalogue.h"
#include "gateway/model/contact_list.h"
#include "gateway/sms/dialplan_address.h"

enum {
    LINE_BYTES = 57, /* 76 characters of base64 (RFC 2045 6.8) */
    BASE64_SIZE = sodium_base64_ENCODED_LEN(LINE_BYTES, sodium_base64_VARIANT_ORIGINAL),
};

bool letter_sender(const struct config *config, const char *sender, char out[DESTINATION_SIZE])
{
    static const char placeholder[] = "{number}";
    const char *pattern = config->mail.from, *slot = strstr(pattern, placeholder);
    const char *digits = sender + (*sender == '+');
    if (!*digits || digits[strspn(digits, "0123456789")])
        digits = "anonymous";
    bool fits = slot ? text_format(out, DESTINATION_SIZE, "%.*s%s%s", (int)(slot - pattern),
                                   pattern, digits, slot + strlen(placeholder))
                     : text_copy(out, DESTINATION_SIZE, pattern);
    return fits && contact_is_mail_address(out);
}

/* Of at most LINE_BYTES. */
static void write_base64(struct writer *out, const uint8_t *bytes, size_t len)
{
    char text[BASE64_SIZE];
    writer_text(out,
                sodium_bin2base64(text, sizeof text, bytes, len, sodium_base64_VARIANT_ORIGINAL));
}

/* A short text: as it is when it is plain, and otherwise as one encoded word (RFC 2047). */
static void write_words(struct writer *out, const char *text, const char *quote)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 +";
    char word[LINE_BYTES + 1];
    if (!text[strspn(text, plain)]) {
        writer_format(out, "%s%s%s", quote, text, quote);
        return;
    }
    TEXT_COPY(word, text);
    writer_text(out, "=?UTF-8?B?");
    write_base64(out, (const uint8_t *)word, strlen(word));
    writer_text(out, "?=");
}

static void write_subject_and_sender(const struct config *config, const struct message *message,
                                     const char *from, struct writer *out)
{
    char shown[ADDRESS_TEXT_SIZE + 1] = "SMS";
    struct writer subject = { 0 };
    struct address sender =
        dialplan_to_address(&config->dialplan, message->sender, message->sender_box);
    if (*message->sender)
        address_format(&sender, shown);
    const char *language = message_extra_text(message, EXTRA_LANGUAGE);
    CATALOGUE_WRITE(&subject, language ? language : dialplan_language(&config->dialplan, ""),
                    *message->sender ? PHRASE_MAIL_SUBJECT : PHRASE_ANONYMOUS_MAIL_SUBJECT, shown);
    writer_text(out, "Subject: ");
    write_words(out, writer_string(&subject), "");
    writer_text(out, "\r\nFrom: ");
    write_words(out, shown, "\"");
    writer_format(out, " <%s>\r\n", from);
    writer_free(&subject);
}

/* RFC 2046 4.1.1: every line of a text ends with CRLF, and neither comes alone. */
static void mend_line_ends(struct writer *text)
{
    struct writer mended = { 0 };
    for (size_t at = 0; at < text->len; at++) {
        uint8_t byte = text->bytes[at];
        if (byte != '\r' && byte != '\n') {
            writer_u8(&mended, byte);
            continue;
        }
        writer_text(&mended, "\r\n");
        at += byte == '\r' && at + 1 < text->len && text->bytes[at + 1] == '\n';
    }
    writer_free(text);
    *text = mended;
}

bool letter_write(const struct config *config, const struct leased_message *leased,
                  struct writer *out)
{
    const struct message *message = &leased->message;
    char from[DESTINATION_SIZE], date[40];
    struct writer text = { 0 };
    if (!letter_sender(config, message->sender, from) ||
        !contact_is_mail_address(message->target) || !body_text(&message->body, &text))
        return false;

    mend_line_ends(&text);
    struct tm utc = calendar_date(leased->sent_at.unix_s);
    strftime(date, sizeof date, "%a, %d %b %Y %H:%M:%S +0000", &utc);
    write_subject_and_sender(config, message, from, out);
    /* The same Message-ID at each attempt lets a mailbox drop a repeat. */
    writer_format(out,
                  "To: <%s>\r\nDate: %s\r\nMessage-ID: <%s%s>\r\n"
                  "Auto-Submitted: auto-generated\r\nMIME-Version: 1.0\r\n"
                  "Content-Type: text/plain; charset=utf-8\r\n"
                  "Content-Transfer-Encoding: base64\r\n\r\n",
                  message->target, date, message->id, strchr(from, '@'));
    for (size_t at = 0; at < text.len; at += LINE_BYTES) {
        write_base64(out, text.bytes + at, text.len - at < LINE_BYTES ? text.len - at : LINE_BYTES);
        writer_text(out, "\r\n");
    }
    writer_free(&text);
    return true;
}
