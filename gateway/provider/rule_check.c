#include "gateway/provider/rule_check.h"

#include "gateway/base/text.h"
#include "gateway/provider/meaning.h"
#include "gateway/provider/pick.h"
#include "gateway/provider/template.h"

/* request.c gives these their values. A header gets none that a sender could choose. */
#define OF_ACCOUNT " user password basic number "
#define OF_MESSAGE                                                                                 \
    "id to to_digits from from_digits text type coding udh valid_seconds valid_minutes callback "  \
    "dlr_mask "

static const char *const placeholders[RULE_FIRST_PICK] = {
    [RULE_SEND] = " url" OF_ACCOUNT OF_MESSAGE,
    [RULE_SEND_BODY] = OF_ACCOUNT OF_MESSAGE,
    [RULE_HEADERS] = OF_ACCOUNT,
    [RULE_CALLBACK_QUERY] = " id ",
    [RULE_RECEIPT_POLL] = " url" OF_ACCOUNT "id ",
    [RULE_TEXT_POLL] = " url" OF_ACCOUNT "since since_date limit offset ",
};

static enum smc_err check_request(const char *text, struct fault *fault)
{
    const char *url = strchrnul(text, ' ');
    bool has_method = text_starts_with(text, "GET ") || text_starts_with(text, "POST ") ||
                      text_starts_with(text, "PUT ");
    if (!has_method || !text_starts_with(url, " {url}") || strpbrk(url + 1, " \t\r\n") ||
        strstr(url + 2, "{url}"))
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "it is GET, POST or PUT, a space, and an address that begins with {url}");
    return SMC_OK;
}

static enum smc_err check_headers(const char *text, struct fault *fault)
{
    while (*text) {
        size_t len = strcspn(text, "\n"), name = strcspn(text, ": \n");
        if (!name || text[name] != ':' || memchr(text, '\r', len))
            return fault_set(fault, SMC_ERR_INVALID, NULL, "each line is \"Name: value\"");
        text += len + (text[len] == '\n');
    }
    return SMC_OK;
}

static enum smc_err check_form(enum rule rule, const char *text, struct fault *fault)
{
    switch (rule) {
    case RULE_SEND:
    case RULE_RECEIPT_POLL:
    case RULE_TEXT_POLL:
        return check_request(text, fault);
    case RULE_HEADERS:
        return check_headers(text, fault);
    case RULE_CALLBACK_QUERY:
        return *text == '?' ? SMC_OK : fault_set(fault, SMC_ERR_INVALID, NULL, "it begins with ?");
    case RULE_CODES:
    case RULE_STATUSES:
        return meaning_check(text, rule == RULE_STATUSES, fault);
    case RULE_NUMBERS:
        return text_equal(text, "international")
                   ? SMC_OK
                   : fault_set(fault, SMC_ERR_INVALID, NULL, "it is \"international\" or empty");
    case RULE_SIGNATURE:
        return text_index(signature_scheme_names, SIGNATURE_SCHEME_COUNT, text) >= 0
                   ? SMC_OK
                   : fault_set(fault, SMC_ERR_INVALID, NULL,
                               "it is twilio, vonage, seven, android or empty");
    case RULE_SEND_BODY:
    case RULE_CALLBACK_ANSWER:
        return SMC_OK;
    default:
        return pick_check(text, fault);
    }
}

enum smc_err rule_check(enum rule rule, const char *text, struct fault *fault)
{
    if (!*text)
        return SMC_OK;
    if (strlen(text) > RULE_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "it is longer than %d bytes", RULE_MAX);
    enum smc_err err = check_form(rule, text, fault);
    if (!err && (int)rule < RULE_FIRST_PICK)
        err = template_check(text, placeholders[rule], fault);
    return err;
}
