#include "channels/drivers/sip/identity.h"

#include <string.h>

#include "gateway/base/text.h"
#include "gateway/numbering/dial_rule.h"

#define KEYS "0123456789*#"

enum { COUNTRY_CODE_MAX = 3, SHORT_CODE_MAX = 6, CONTEXT_MAX = 128 };

/* The keys up to the first semicolon, without the separators that RFC 3966 allows. */
static bool read_keys(const char *text, char number[SIP_NUMBER_SIZE])
{
    size_t len = 0;

    for (const char *c = text; *c && *c != ';'; c++) {
        if (strchr("-.()", *c))
            continue;
        if (!strchr(len ? KEYS : KEYS "+", *c) || len == SIP_NUMBER_SIZE - 1)
            return false;
        number[len++] = *c;
    }
    number[len] = '\0';
    return len > (number[0] == '+' ? 1U : 0U);
}

/* RFC 3966 5.1.5 does not promise that a local number can be joined to its context, but networks
 * use it so. What is left of the number to join, or NULL when it is to be read as dialled. */
static const char *part_after(const char *context, const char *number, bool is_called)
{
    bool whole_country = strlen(context) <= 1 + COUNTRY_CODE_MAX;
    bool is_short = strlen(number) <= SHORT_CODE_MAX;

    if (*context != '+' || strpbrk(number, "+*#") || text_starts_with(number, "00"))
        return NULL;
    /* The centre knows its own numbers as they are dialled. */
    if (is_called && (is_short || *number == '0'))
        return NULL;
    if (!whole_country)
        return *number == '0' ? NULL : number;
    if (is_short)
        return NULL;
    if (text_equal(context, "+1"))
        return *number == '0' ? NULL : number + (*number == '1');
    return number + (*number == '0' && !text_equal(context, "+39")); /* Italy keeps its 0 */
}

struct number_wanted {
    char *out; /* of SIP_NUMBER_SIZE */
    bool is_called;
};

static const struct pl *user_of(const struct uri *uri)
{
    return pl_strcasecmp(&uri->scheme, "tel") == 0 ? &uri->host : &uri->user;
}

/* Leaves out as it was unless the URI names a number. */
static bool read_number(const struct uri *uri, const struct number_wanted *wanted)
{
    static const char parameter[] = ";phone-context=";
    char text[SIP_URI_SIZE], number[SIP_NUMBER_SIZE], context[SIP_NUMBER_SIZE];

    if (re_snprintf(text, sizeof text, "%H;%H", uri_user_unescape, user_of(uri), uri_user_unescape,
                    &uri->params) < 0 ||
        !read_keys(text, number))
        return false;
    const char *named = strcasestr(text, parameter), *rest = NULL;
    if (named && read_keys(named + strlen(parameter), context))
        rest = part_after(context, number, wanted->is_called);
    if (!rest || strlen(context) + strlen(rest) >= SIP_NUMBER_SIZE)
        return text_copy(wanted->out, SIP_NUMBER_SIZE, number);
    return text_format(wanted->out, SIP_NUMBER_SIZE, "%s%s", context, rest);
}

static bool read_name(const struct uri *uri, char out[SIP_NUMBER_SIZE])
{
    char name[SIP_URI_SIZE];

    if (!pl_isset(user_of(uri)))
        return false;
    if (re_snprintf(name, sizeof name, "%H", uri_user_unescape, user_of(uri)) <= 0 || !*name)
        TEXT_COPY(name, "?");
    text_mend_utf8(name);
    text_copy(out, SIP_NUMBER_SIZE, name);
    return true;
}

/* The party that a URI names, be it a number or not. False for our account, or for no user. */
static bool read_called(const struct uri *uri, const char *account,
                        const struct number_wanted *called)
{
    char user[SIP_URI_SIZE];
    bool is_account = re_snprintf(user, sizeof user, "%H", uri_user_unescape, &uri->user) > 0 &&
                      text_equal(user, account);

    return !is_account && (read_number(uri, called) || read_name(uri, called->out));
}

static bool header_has_number(const struct sip_hdr *header, const struct sip_msg *msg, void *wanted)
{
    struct sip_addr address;
    (void)msg;
    return sip_addr_decode(&address, &header->val) == 0 && read_number(&address.uri, wanted);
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

static bool parameter_is(const struct pl *parameters, const char *name, const char *value)
{
    struct pl found;
    return msg_param_decode(parameters, name, &found) == 0 && pl_strcasecmp(&found, value) == 0;
}

/* Remote-Party-ID, from the draft that came before RFC 3325. */
static bool names_the_caller(const struct sip_hdr *header, const struct sip_msg *msg, void *arg)
{
    struct sip_parties *parties = arg;
    struct sip_addr address;
    struct pl party;
    (void)msg;

    if (sip_addr_decode(&address, &header->val))
        return false;
    const char *comma = pl_strchr(&address.params, ',');
    if (comma)
        address.params.l = (size_t)(comma - address.params.p);
    if (!msg_param_decode(&address.params, "party", &party) && pl_strcasecmp(&party, "calling"))
        return false;
    parties->withheld |= parameter_is(&address.params, "privacy", "full") ||
                         parameter_is(&address.params, "privacy", "uri");
    return read_number(&address.uri, &(struct number_wanted){ parties->calling, false });
}

void sip_parties_read(const struct sip_msg *invite, const char *account,
                      struct sip_parties *parties)
{
    struct number_wanted calling = { parties->calling, false }, called = { parties->called, true };

    *parties = (struct sip_parties){
        .withheld = sip_msg_hdr_apply(invite, true, SIP_HDR_PRIVACY, asks_for_privacy, NULL) ||
                    pl_strcasecmp(&invite->from.uri.user, "anonymous") == 0,
    };
    /* Each of the three overrules those before it. */
    read_number(&invite->from.uri, &calling);
    sip_msg_xhdr_apply(invite, true, "Remote-Party-ID", names_the_caller, parties);
    sip_msg_hdr_apply(invite, true, SIP_HDR_P_ASSERTED_IDENTITY, header_has_number, &calling);

    if (read_called(&invite->uri, account, &called))
        return;
    if (!sip_msg_hdr_apply(invite, true, SIP_HDR_P_CALLED_PARTY_ID, header_has_number, &called) &&
        !read_number(&invite->to.uri, &called) && !read_called(&invite->to.uri, account, &called))
        read_number(&invite->uri, &called);
}

bool sip_phone_context_is_valid(const char *context)
{
    char host[SIP_HOST_SIZE];
    uint16_t port;

    if (strlen(context) > CONTEXT_MAX)
        return false;
    if (*context == '+')
        return context[1] && context[1 + strspn(context + 1, "0123456789")] == '\0';
    return !*context || (!strchr(context, ':') && sip_host_split(context, host, &port));
}

static void format_number(char out[SIP_URI_SIZE], const char *number, const char *context,
                          const char *domain)
{
    char user[SIP_URI_SIZE], host[SIP_URI_SIZE];
    bool is_local = *context && *number != '+';

    TEXT_FORMAT(user, "%s%s%s", number, is_local ? ";phone-context=" : "", is_local ? context : "");
    TEXT_FORMAT(host, "%s%s", domain, *context ? ";user=phone" : "");
    sip_uri_format(out, user, host);
}

void sip_parties_write(const struct sip_parties *parties, const struct config_trunk *settings,
                       const char *domain, struct sip_addressing *out)
{
    const char *privacy = parties->withheld ? "Privacy: id\r\n" : "";
    char called[SIP_URI_SIZE], calling[SIP_URI_SIZE];

    dial_rules_apply(&settings->dial_rules, parties->called, parties->extension, called,
                     sizeof called);
    format_number(out->to, called, settings->phone_context, domain);
    TEXT_COPY(out->uri, out->to);
    format_number(calling, parties->calling, settings->phone_context, domain);
    if (*settings->from_user)
        sip_uri_format(out->from, settings->from_user, domain);
    else if (parties->withheld || !*parties->calling)
        TEXT_COPY(out->from, "sip:anonymous@anonymous.invalid");
    else
        TEXT_COPY(out->from, calling);

    if (!*parties->calling || text_equal(settings->identity, "none"))
        TEXT_COPY(out->headers, privacy);
    else if (text_equal(settings->identity, "remote-party"))
        TEXT_FORMAT(out->headers, "Remote-Party-ID: <%s>;party=calling;screen=yes;privacy=%s\r\n",
                    calling, parties->withheld ? "full" : "off");
    else
        TEXT_FORMAT(out->headers, "P-%s-Identity: <%s>\r\n%s",
                    text_equal(settings->identity, "preferred") ? "Preferred" : "Asserted", calling,
                    privacy);
}
