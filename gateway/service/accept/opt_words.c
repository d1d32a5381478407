#include "gateway/service/accept/opt_words.h"

#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"
#include "gateway/service/accept/pid_rules.h"
#include "gateway/service/deliver/derived.h"
#include "gateway/service/deliver/opt_out.h"
#include "gateway/store/subscribers.h"

enum { WORD_OCTETS_MAX = 64 };

static const struct tenant *addressee_of(const struct service *service,
                                         const struct message *message)
{
    if (message->medium == CHANNEL_MAIL)
        return NULL;
    const struct route *route = directory_route(&service->directory, message->recipient);
    if (route && route->kind == ROUTE_INBOX)
        return directory_tenant(&service->directory, route->tenant_id);
    return message_needs_no_route(message)
               ? directory_tenant(&service->directory, message->tenant_id)
               : NULL;
}

static bool text_as_delivered(struct service *service, const struct message *message,
                              struct writer *out)
{
    struct message bare = message_derive(message);
    pid_rules_take_prefixes(service, &bare);
    bool is_text = body_text(&bare.body, out);
    message_clear(&bare);
    return is_text;
}

struct opt_word opt_words_read(struct service *service, const struct message *message)
{
    struct opt_word word = { 0 };
    const struct body *body = &message->body;
    const struct tenant *tenant = body->count == 1 && body->parts[0].len <= WORD_OCTETS_MAX
                                      ? addressee_of(service, message)
                                      : NULL;
    if (!tenant || !*message->sender || !body_is_complete(body) ||
        dialplan_kind(&service->config->dialplan, message->sender) == NUMBER_NAME)
        return word;
    struct subscriber line;
    struct writer text = { 0 };
    store_find_subscriber(service->store, message->sender, &line);
    if (text_as_delivered(service, message, &text) &&
        keyword_read_opt_word(language_find(subscriber_language(service->config, &line)),
                              (struct reader){ text.bytes, text.len }, &word.keyword))
        word.tenant = tenant;
    /* While some of the tenant's messages still arrive, a yes may be the answer to one of them. */
    if (word.keyword == KEYWORD_OPT_IN && tenant->opt_out != OPT_OUT_ALL &&
        strcasestr(writer_string(&text), "yes"))
        word.tenant = NULL;
    writer_free(&text);
    return word;
}

/* It was asked for, so it ignores the opt-out and the quiet hours. */
static void send_help(struct service *service, const struct tenant *tenant,
                      const struct message *question)
{
    struct message answer = derived_exact_notice(service, question, tenant->help_text);
    TEXT_COPY(answer.sender, text_equal(question->recipient, question->peer)
                                 ? tenant->default_sender
                                 : question->recipient);
    derived_send_as(service, tenant->id, DIRECTION_OUT, &answer);
    message_clear(&answer);
}

void opt_words_obey(struct service *service, struct opt_word word, const struct message *message)
{
    if (!word.tenant)
        return;
    struct opt_out entry = { .tenant_id = word.tenant->id, .source = OPT_OUT_BY_TEXT };
    TEXT_COPY(entry.number, message->sender);
    if (word.keyword == KEYWORD_OPT_OUT)
        opt_out_add(service, &entry, message);
    else if (word.keyword == KEYWORD_OPT_IN)
        opt_out_remove(service, &entry, message);
    else if (*word.tenant->help_text)
        send_help(service, word.tenant, message);
}
