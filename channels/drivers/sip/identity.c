#include "channels/drivers/sip/identity.h"

#include <string.h>

#include "gateway/base/text.h"

#define KEYS "0123456789*#"

/* Leaves out as it was unless the URI names a number. */
static bool read_number(const struct uri *uri, char out[SIP_NUMBER_SIZE])
{
    const struct pl *user = pl_strcasecmp(&uri->scheme, "tel") == 0 ? &uri->host : &uri->user;
    char text[SIP_URI_SIZE], number[SIP_NUMBER_SIZE];
    size_t len = 0;

    if (re_snprintf(text, sizeof text, "%H", uri_user_unescape, user) < 0)
        return false;
    for (const char *c = text; *c && *c != ';'; c++) {
        if (strchr("-.()", *c))
            continue;
        if (!strchr(len ? KEYS : KEYS "+", *c) || len == sizeof number - 1)
            return false;
        number[len++] = *c;
    }
    number[len] = '\0';
    return len > (number[0] == '+' ? 1U : 0U) && text_copy(out, SIP_NUMBER_SIZE, number);
}

static bool header_has_number(const struct sip_hdr *header, const struct sip_msg *msg, void *out)
{
    struct sip_addr address;
    (void)msg;
    return sip_addr_decode(&address, &header->val) == 0 && read_number(&address.uri, out);
}

static bool asks_for_privacy(const struct sip_hdr *header, const struct sip_msg *msg, void *arg)
{
    struct pl rest = header->val, value;
    (void)msg;
    (void)arg;

    while (re_regex(rest.p, rest.l, "[^;, \t]+", &value) == 0) {
        if (!pl_strcasecmp(&value, "id") || !pl_strcasecmp(&value, "user") ||
            !pl_strcasecmp(&value, "header"))
            return true;
        pl_advance(&rest, value.p + value.l - rest.p);
    }
    return false;
}

void sip_parties_read(const struct sip_msg *invite, const char *account,
                      struct sip_parties *parties)
{
    *parties = (struct sip_parties){
        .withheld = sip_msg_hdr_apply(invite, true, SIP_HDR_PRIVACY, asks_for_privacy, NULL) ||
                    pl_strcasecmp(&invite->from.uri.user, "anonymous") == 0,
    };
    if (!sip_msg_hdr_apply(invite, true, SIP_HDR_P_ASSERTED_IDENTITY, header_has_number,
                           parties->calling))
        read_number(&invite->from.uri, parties->calling);

    if (pl_strcmp(&invite->uri.user, account) && read_number(&invite->uri, parties->called))
        return;
    if (!sip_msg_hdr_apply(invite, true, SIP_HDR_P_CALLED_PARTY_ID, header_has_number,
                           parties->called) &&
        !read_number(&invite->to.uri, parties->called))
        read_number(&invite->uri, parties->called);
}

void sip_uri_format(char out[SIP_URI_SIZE], const char *user, const char *host)
{
    struct pl unescaped;
    pl_set_str(&unescaped, user);
    re_snprintf(out, SIP_URI_SIZE, "sip:%H@%s", uri_user_escape, &unescaped, host);
}

static void apply_dial_rules(const struct config_list *rules, const char *number,
                             char out[SIP_URI_SIZE])
{
    text_copy(out, SIP_URI_SIZE, number);
    for (size_t i = 0; i < rules->count; i++) {
        const char *rule = rules->items[i];
        size_t len = strcspn(rule, ">");
        if (strncmp(number, rule, len) == 0) {
            text_format(out, SIP_URI_SIZE, "%s%s", rule + len + 1, number + len);
            return;
        }
    }
}

bool sip_dial_rule_is_valid(const char *rule)
{
    const char *arrow = rule + strspn(rule, KEYS "+");
    return *arrow == '>' && strlen(rule) < SIP_NUMBER_SIZE &&
           arrow[1 + strspn(arrow + 1, KEYS "+")] == '\0';
}

void sip_parties_write(const struct sip_parties *parties, const struct config_trunk *settings,
                       const char *domain, struct sip_addressing *out)
{
    const char *privacy = parties->withheld ? "Privacy: id\r\n" : "";
    char called[SIP_URI_SIZE], calling[SIP_URI_SIZE];

    apply_dial_rules(&settings->dial_rules, parties->called, called);
    sip_uri_format(out->to, called, domain);
    sip_uri_format(calling, parties->calling, domain);
    if (*settings->from_user)
        sip_uri_format(out->from, settings->from_user, domain);
    else if (parties->withheld || !*parties->calling)
        TEXT_COPY(out->from, "sip:anonymous@anonymous.invalid");
    else
        TEXT_COPY(out->from, calling);

    if (!*parties->calling || text_equal(settings->identity, "none"))
        TEXT_COPY(out->headers, privacy);
    else
        TEXT_FORMAT(out->headers, "P-%s-Identity: <%s>\r\n%s",
                    text_equal(settings->identity, "preferred") ? "Preferred" : "Asserted", calling,
                    privacy);
}
