#include "gateway/admin/sip_logins.h"

#include <sodium.h>

#include "gateway/admin/page.h"
#include "gateway/admin/subscribers.h"
#include "gateway/base/hash.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/numbering/pattern.h"
#include "gateway/store/messages.h"
#include "gateway/store/sip_logins.h"

/* It may have to be typed on a handset, so it has no capitals, and nothing that looks alike. */
static void make_password(char password[SIP_PASSWORD_SIZE])
{
    static const char characters[] = "abcdefghjkmnpqrstuvwxyz23456789";

    for (size_t i = 0; i < SIP_PASSWORD_SIZE - 1; i++)
        password[i] = characters[randombytes_uniform(sizeof characters - 1)];
    password[SIP_PASSWORD_SIZE - 1] = '\0';
}

void sip_logins_issue(struct service *service, const char *number, struct sip_credentials *out)
{
    const struct reader realm = { (const uint8_t *)REGISTRAR_REALM, sizeof REGISTRAR_REALM - 1 };
    struct sip_account account;
    char secret[HASH_TEXT_SIZE];

    sip_account_user(number, out->user);
    make_password(out->password);
    TEXT_COPY(account.line, number);
    TEXT_COPY(account.user, out->user);
    hash_password("MD5", out->user, realm, out->password, secret);
    TEXT_COPY(account.secret, secret);
    store_save_sip_account(service->store, &account);
    store_replan_recipient(service->store, number);
}

enum smc_err sip_logins_create(struct operation *op)
{
    struct subscriber line;
    struct sip_credentials made;
    enum smc_err err = fields_close(&op->fields);
    if (!err)
        err = subscribers_lock(op, true, &line);
    if (err)
        return err;
    sip_logins_issue(op->service, line.number, &made);
    op->created = true;
    return operation_answer(op, json_pack("{ss ss}", "user", made.user, "password", made.password));
}

static json_t *line_json(const struct sip_line *line)
{
    const struct registration *registration = &line->registration;

    return json_pack(
        "{ss ss so ss so so so so so}", "number", line->account.line, "user", line->account.user,
        "created_at", json_time(line->created_ms), "state",
        registration_state_names[registration->state], "since", json_time(line->since_ms),
        "address", json_optional_text(registration->address), "transport",
        json_optional_text(registration->transport), "user_agent",
        json_optional_text(registration->user_agent), "node", json_optional_text(line->node));
}

static enum smc_err find(struct operation *op, struct sip_line *out)
{
    struct subscriber line;
    enum smc_err err = subscribers_lock(op, true, &line);
    if (!err && !store_find_sip_line(op->store, line.number, out))
        err = fault_set(op->fault, SMC_ERR_NOT_FOUND, "number", "this line has no SIP login");
    return err;
}

enum smc_err sip_logins_show(struct operation *op)
{
    struct sip_line line;
    enum smc_err err = find(op, &line);
    return err ? err : operation_answer(op, line_json(&line));
}

enum smc_err sip_logins_delete(struct operation *op)
{
    struct sip_line line;
    enum smc_err err = find(op, &line);
    if (err)
        return err;
    store_delete_sip_account(op->store, line.account.line);
    store_replan_recipient(op->store, line.account.line);
    return SMC_OK;
}

static json_t *counts_json(struct store *store)
{
    int64_t counts[REGISTRATION_STATE_COUNT];
    json_t *object = json_object();

    store_count_sip_lines(store, counts);
    for (size_t state = 0; state < REGISTRATION_STATE_COUNT; state++)
        json_object_set_new(object, registration_state_names[state], json_integer(counts[state]));
    return object;
}

enum smc_err sip_logins_list(struct operation *op)
{
    struct page page;
    char number[NUMBER_SIZE] = "";
    const char *typed = fields_number(&op->fields, "number", FIELD_OPTIONAL), *state = NULL;
    int choice;
    if (typed &&
        pattern_parse_line(&op->service->config->dialplan, typed, "number", number, op->fault))
        return op->fault->code;
    if (fields_choice(&op->fields, "state", registration_state_names, REGISTRATION_STATE_COUNT,
                      &choice))
        state = registration_state_names[choice];
    enum smc_err err = page_open(&page, op, PAGE_BY_NUMBER);
    if (err)
        return err;
    struct sql_rows rows =
        store_list_sip_lines(op->store, number, state, page.after_number, page.fetch);
    for (struct sip_line line; store_next_sip_line(&rows, &line);)
        page_add_by_number(&page, line_json(&line), line.account.line);
    err = page_answer(&page, op, "registrations");
    json_object_set_new(op->result, "counts", counts_json(op->store));
    return err;
}
