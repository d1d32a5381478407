#include "gateway/provider/answer.h"

#include "gateway/base/text.h"
#include "gateway/sms/dialplan_address.h"

enum { CODE_SIZE = 64, SECRET_LEAST = 4 };

static bool is_usable_id(const char *id)
{
    for (const char *c = id; *c; c++)
        if (*c <= ' ' || *c > '~')
            return false;
    return *id && strlen(id) < REMOTE_ID_SIZE;
}

/* A provider's words go into the log and onto pages, and some quote the request. */
static void pick_words(const struct provider *provider, const struct utterance *said,
                       enum rule rule, char out[PEER_ERROR_SIZE])
{
    char words[2 * PROVIDER_SECRET_SIZE];
    PICK_TEXT(said, provider_rule(provider, rule), words);
    if ((strlen(provider->password) >= SECRET_LEAST && strstr(words, provider->password)) ||
        strstr(words, provider->token))
        words[0] = '\0';
    for (char *c = words; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    text_copy(out, PEER_ERROR_SIZE, text_trim(words));
}

/* The first code that is not an acceptance, or else the last. A long message may have several. */
static enum meaning read_code(const struct provider *provider, const struct utterance *said,
                              char code[CODE_SIZE])
{
    json_t *codes = pick_texts(said, provider_rule(provider, RULE_ANSWER_CODE));
    enum meaning meaning = MEANING_NONE;
    code[0] = '\0';
    for (size_t i = 0; i < json_array_size(codes) && (!i || meaning == MEANING_ACCEPTED); i++) {
        text_copy(code, CODE_SIZE, json_string_value(json_array_get(codes, i)));
        meaning = meaning_of(provider_rule(provider, RULE_CODES), code);
    }
    json_decref(codes);
    return meaning;
}

void provider_describe(const struct provider *provider, long http_status,
                       const struct utterance *said, char out[PEER_ERROR_SIZE])
{
    char code[CODE_SIZE], words[PEER_ERROR_SIZE];
    read_code(provider, said, code);
    pick_words(provider, said, RULE_ANSWER_ERROR, words);
    bool shows_code = is_usable_id(code) && !text_starts_with(words, code);
    text_format(out, PEER_ERROR_SIZE, "HTTP %ld%s%s%s%s", http_status, shows_code ? ", code " : "",
                shows_code ? code : "", *words ? ": " : "", words);
}

/* What a dialect does not explain must not cost the message. */
static enum meaning usual_meaning(long status, bool has_code)
{
    if (status == 401 || status == 402 || status == 403)
        return MEANING_DOWN;
    if (status == 429)
        return MEANING_THROTTLED;
    return status / 100 == 2 && !has_code ? MEANING_ACCEPTED : MEANING_RETRY;
}

static json_t *read_ids(const struct provider *provider, const struct utterance *said)
{
    json_t *ids = pick_texts(said, provider_rule(provider, RULE_ANSWER_ID));
    for (size_t i = json_array_size(ids); i-- > 0;)
        if (!is_usable_id(json_string_value(json_array_get(ids, i))))
            json_array_remove(ids, i);
    return ids;
}

struct provider_answer provider_read_answer(const struct provider *provider, long http_status,
                                            const struct utterance *said, const char *own_id)
{
    char code[CODE_SIZE], http_code[32];
    struct provider_answer answer = { .ids = read_ids(provider, said) };
    const char *codes = provider_rule(provider, RULE_CODES);
    TEXT_FORMAT(http_code, "http%ld", http_status);
    answer.meaning = read_code(provider, said, code);
    if (!answer.meaning)
        answer.meaning = meaning_of(codes, http_code);
    bool is_certain = answer.meaning != MEANING_NONE;
    if (!is_certain)
        answer.meaning = usual_meaning(http_status, *code);
    if (answer.meaning != MEANING_ACCEPTED) {
        provider_describe(provider, http_status, said, answer.detail);
        return answer;
    }
    /* A proxy's or a captive portal's page comes with 200 too. */
    bool lacks_proof = *provider_rule(provider, RULE_ANSWER_ID)
                           ? !json_array_size(answer.ids)
                           : strstr(codes, "=accepted") != NULL;
    if (!is_certain && lacks_proof) {
        answer.meaning = MEANING_RETRY;
        TEXT_FORMAT(answer.detail, "it may have been sent: HTTP %ld, with a malformed answer",
                    http_status);
    } else if (!json_array_size(answer.ids)) {
        json_array_append_new(answer.ids, json_string(own_id));
    }
    return answer;
}

bool provider_read_receipt(const struct provider *provider, const struct utterance *said,
                           const char *id, struct peer_receipt *out)
{
    char status[CODE_SIZE], error[PEER_ERROR_SIZE], named[2 * REMOTE_ID_SIZE];
    const char *statuses = provider_rule(provider, RULE_STATUSES);
    PICK_TEXT(said, provider_rule(provider, RULE_RECEIPT_ID), named);
    PICK_TEXT(said, provider_rule(provider, RULE_RECEIPT_STATUS), status);
    pick_words(provider, said, RULE_RECEIPT_ERROR, error);
    enum meaning meaning = meaning_of(statuses, status), closer = meaning_of(statuses, error);
    if (!meaning || !is_usable_id(id ? id : named))
        return false;
    bool explains = meaning != MEANING_DELIVERED && *error;
    *out = (struct peer_receipt){
        .peer = peer_named(PEER_PROVIDER, provider->name),
        .cause = meaning_cause(explains && closer > MEANING_DELIVERED ? closer : meaning),
    };
    TEXT_COPY(out->ids[0], id ? id : named);
    TEXT_FORMAT(out->detail, "status %s%s%s", status, explains ? ": " : "", explains ? error : "");
    return true;
}

static void read_number(const struct provider *provider, const struct config *config,
                        const struct utterance *said, enum rule rule, char out[NUMBER_SIZE])
{
    struct number number;
    const struct config_dialplan *plan = &config->dialplan;
    pick_text(said, provider_rule(provider, rule), out, NUMBER_SIZE);
    out[0] = (char)(out[0] == ' ' ? '+' : out[0]); /* which was not escaped in a query */
    bool is_long = strlen(out) > 8;
    bool lacks_plus = is_long && *provider_rule(provider, RULE_NUMBERS);
    bool is_known =
        (lacks_plus && !dialplan_parse_as(plan, out, NUMBER_INTERNATIONAL, NULL, &number, NULL)) ||
        !dialplan_parse(plan, out, NULL, &number, NULL) ||
        (is_long && !dialplan_parse_as(plan, out, NUMBER_INTERNATIONAL, NULL, &number, NULL));
    if (!is_known) {
        struct address odd = { .type = ADDRESS_UNKNOWN };
        TEXT_COPY(odd.text, out);
        number = dialplan_from_network(plan, &odd);
    }
    text_copy(out, NUMBER_SIZE, number.text);
}

static int64_t pick_count(const struct provider *provider, const struct utterance *said,
                          enum rule rule, int64_t max)
{
    char text[CODE_SIZE];
    int64_t number;
    PICK_TEXT(said, provider_rule(provider, rule), text);
    return text_to_int(text, 0, max, &number) ? number : 0;
}

/* A part gets its header back, so that it is joined like any other. */
static enum smc_err mark_as_part(const struct provider *provider, const struct utterance *said,
                                 struct body *body, struct fault *fault)
{
    struct concatenation place = {
        .reference = (uint16_t)pick_count(provider, said, RULE_PART_REFERENCE, INT64_MAX),
        .total = (uint8_t)pick_count(provider, said, RULE_PART_TOTAL, UINT8_MAX),
        .index = (uint8_t)pick_count(provider, said, RULE_PART_INDEX, UINT8_MAX),
    };
    if (place.total < 2 || !place.index || place.index > place.total)
        return SMC_OK;
    struct writer header = { 0 }, payload = { 0 };
    uint8_t dcs = body->parts[0].dcs;
    place.wide = place.reference > UINT8_MAX;
    header_add_concatenation(&header, &place);
    body_data(body, &payload);
    body_free(body);
    enum smc_err err = body_from_payload(body, dcs, header.bytes, header.len, payload.bytes,
                                         payload.len, NULL, fault);
    writer_free(&header);
    writer_free(&payload);
    return err;
}

enum smc_err provider_read_text(const struct provider *provider, const struct config *config,
                                const struct utterance *said, struct provider_text *out,
                                struct fault *fault)
{
    char direction[CODE_SIZE];
    *out = (struct provider_text){ 0 };
    PICK_TEXT(said, provider_rule(provider, RULE_TEXT_DIRECTION), direction);
    PICK_TEXT(said, provider_rule(provider, RULE_TEXT_ID), out->id);
    read_number(provider, config, said, RULE_TEXT_FROM, out->sender);
    read_number(provider, config, said, RULE_TEXT_TO, out->called);

    json_t *texts = pick_texts(said, provider_rule(provider, RULE_TEXT_BODY));
    const json_t *text = json_array_get(texts, 0);
    enum smc_err err = SMC_ERR_NOT_FOUND;
    if (text && (!*direction || text_starts_with(direction, "in")))
        err =
            body_from_text(&out->body, json_string_value(text), json_string_length(text),
                           &(struct body_options){ .reference = message_next_reference() }, fault);
    json_decref(texts);
    return err ? err : mark_as_part(provider, said, &out->body, fault);
}
