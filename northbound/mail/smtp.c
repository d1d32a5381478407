#include "northbound/mail/smtp.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/finding.h"
#include "northbound/mail/letter.h"

static size_t read_letter(char *out, size_t size, size_t count, void *arg)
{
    struct smtp *smtp = arg;
    size_t len = smtp->letter.len - smtp->bytes_sent;
    if (len > size * count)
        len = size * count;
    memcpy(out, smtp->letter.bytes + smtp->bytes_sent, len);
    smtp->bytes_sent += len;
    return len;
}

static size_t note_reply(char *line, size_t size, size_t count, void *refusal)
{
    refusal_read_line(refusal, line, size * count);
    return size * count;
}

/* The URL's path is the name that we give in EHLO. */
static CURL *new_handle(const struct config_mail *settings, const char *our_domain)
{
    char url[sizeof settings->relay.host + DESTINATION_SIZE + 32];
    bool ipv6 = strchr(settings->relay.host, ':');
    TEXT_FORMAT(url, "%s://%s%s%s:%u/%s", text_equal(settings->tls, "implicit") ? "smtps" : "smtp",
                ipv6 ? "[" : "", settings->relay.host, ipv6 ? "]" : "", settings->relay.port,
                our_domain);
    CURL *handle = transfers_new_handle(url, settings->timeout.ms, settings->ca_file);
    /* libcurl would reuse a STARTTLS connection after a reload has changed whom we trust. */
    curl_easy_setopt(handle, CURLOPT_FORBID_REUSE, 1L);
    curl_easy_setopt(handle, CURLOPT_SERVER_RESPONSE_TIMEOUT, (long)(settings->timeout.ms / 1000));
    if (!text_equal(settings->tls, "off"))
        curl_easy_setopt(handle, CURLOPT_USE_SSL, (long)CURLUSESSL_ALL);
    if (*settings->user) {
        curl_easy_setopt(handle, CURLOPT_USERNAME, settings->user);
        curl_easy_setopt(handle, CURLOPT_PASSWORD, settings->password);
    }
    return handle;
}

static bool give_up(struct attempt *attempt, enum cause cause, const char *detail)
{
    attempt->cause = cause;
    TEXT_COPY(attempt->detail, detail);
    return false;
}

bool smtp_prepare(struct smtp *smtp, const struct config *config,
                  const struct leased_message *leased, struct attempt *attempt)
{
    char from[DESTINATION_SIZE];
    if (!*config->mail.relay.host)
        return give_up(attempt, CAUSE_NO_MAIL_RELAY, "mail.relay is off");
    if (!letter_sender(config, leased->message.sender, from))
        return give_up(attempt, CAUSE_NETWORK, "mail.from is not a mail address");
    if (!letter_write(config, leased, &smtp->letter))
        return give_up(attempt, CAUSE_INCOMPATIBLE, "only text can be mailed");

    CURL *handle = smtp->transfer.handle = new_handle(&config->mail, strchr(from, '@') + 1);
    smtp->recipients = memory_checked(curl_slist_append(NULL, leased->message.target));
    curl_easy_setopt(handle, CURLOPT_MAIL_FROM, from);
    curl_easy_setopt(handle, CURLOPT_MAIL_RCPT, smtp->recipients);
    curl_easy_setopt(handle, CURLOPT_UPLOAD, 1L);
    curl_easy_setopt(handle, CURLOPT_READFUNCTION, read_letter);
    curl_easy_setopt(handle, CURLOPT_READDATA, smtp);
    curl_easy_setopt(handle, CURLOPT_HEADERFUNCTION, note_reply);
    curl_easy_setopt(handle, CURLOPT_HEADERDATA, &smtp->refusal);
    return true;
}

static enum cause cause_of_failure(const struct smtp *smtp, long reply)
{
    const struct transfer *transfer = &smtp->transfer;
    if (transfer->result == CURLE_ABORTED_BY_CALLBACK)
        return CAUSE_POSTPONED;
    /* A refused login or STARTTLS is about our settings, which can be mended in time. */
    if (reply / 100 != 5 || reply == 530 || transfer->result == CURLE_LOGIN_DENIED ||
        transfer->result == CURLE_USE_SSL_FAILED)
        return CAUSE_NETWORK;
    return refusal_means_no_mailbox(&smtp->refusal, reply, transfer->error) ? CAUSE_UNASSIGNED
                                                                            : CAUSE_MAIL_REFUSED;
}

void smtp_judge(const struct smtp *smtp, struct attempt *attempt)
{
    const struct transfer *transfer = &smtp->transfer;
    long reply = 0;
    curl_easy_getinfo(transfer->handle, CURLINFO_RESPONSE_CODE, &reply);
    attempt->cause = transfer->result == CURLE_OK ? CAUSE_DELIVERED : cause_of_failure(smtp, reply);
    if (transfer->result == CURLE_OK)
        TEXT_FORMAT(attempt->detail, "SMTP %ld", reply);
    else if (reply >= 400)
        TEXT_FORMAT(attempt->detail, "SMTP %ld%s%s: %s", reply, *smtp->refusal.status ? " " : "",
                    smtp->refusal.status, transfer->error);
    else
        TEXT_COPY(attempt->detail, transfer->error);
}

void smtp_clear(struct smtp *smtp)
{
    curl_easy_cleanup(smtp->transfer.handle);
    curl_slist_free_all(smtp->recipients);
    writer_free(&smtp->letter);
}

void smtp_examine(const struct config *config)
{
    const struct config_mail *settings = &config->mail;
    char from[DESTINATION_SIZE], error[CURL_ERROR_SIZE] = "";
    /* With or without a relay, this would keep smcgw-north from starting. */
    if (!letter_sender(config, "", from)) {
        finding_report(FINDING_PROBLEM, "mail", "Write it as sms@example.net.",
                       "mail.from is not a mail address");
        return;
    }
    if (!*settings->relay.host) {
        finding_report(FINDING_WARNING, "mail", "Set mail.relay if subscribers may send mail.",
                       "there is no relay, so texts to mail addresses fail");
        return;
    }
    CURL *handle = new_handle(settings, strchr(from, '@') + 1);
    curl_easy_setopt(handle, CURLOPT_CONNECT_ONLY, 1L);
    curl_easy_setopt(handle, CURLOPT_ERRORBUFFER, error);
    CURLcode result = curl_easy_perform(handle);
    curl_easy_cleanup(handle);
    if (result == CURLE_OK)
        finding_report(FINDING_OK, "mail", NULL, "%s answers", settings->relay.host);
    else
        finding_report(FINDING_PROBLEM, "mail", "Check mail.relay, tls, user and password.", "%s",
                       *error ? error : curl_easy_strerror(result));
}
