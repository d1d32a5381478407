/* A round lists the texts page by page, newest first, until it meets one that an earlier round has
 * stored; stores the others, oldest first; and then asks about each part whose turn has come. A
 * round that fails remembers nothing, so the next finds the same texts. */
#include "northbound/provider/polling.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/service/accept/provider_text.h"
#include "gateway/service/deliver/providers.h"
#include "gateway/service/deliver/receipt_matching.h"
#include "northbound/provider/call.h"

enum { PAGES_MAX = 1000, ASKED_AT_ONCE = 50, NEXT_SIZE = 2048 };
/* Now and then all pages are read. A list can show a text late, under an earlier time. */
enum { SWEEP_EVERY_MS = 3600 * 1000, LATEST_MS = 24 * 3600 * 1000 };

struct polling {
    struct provider_account *account;
    struct event *timer;
    bool busy, is_stale;
    json_t *stored;        /* an object with a key for each text that is known to be */
    int64_t next_sweep_ms; /* on the steady clock */

    /* Of the round that is under way. */
    struct provider provider;
    struct provider_call call;
    struct job job;
    void (*then)(struct polling *polling);
    bool sweeps;
    int64_t began_ms;
    size_t pages, offset;
    json_t *texts, *keys; /* to be stored, newest first; and their ids */
    json_t *ids;          /* of the parts to ask about */
    bool more_ids;
    struct peer_receipt receipt;
    char error[PEER_ERROR_SIZE];
};

static void end_round(struct polling *polling)
{
    struct provider_account *account = polling->account;
    if (!text_equal(account->poll_error, polling->error) && !account->stopping) {
        if (!*account->poll_error)
            log_warning("a provider cannot be polled", LOG_TEXT("provider", polling->provider.name),
                        LOG_TEXT("cause", polling->error));
        TEXT_COPY(account->poll_error, polling->error);
        presence_changed();
    }
    json_array_clear(polling->texts);
    json_object_clear(polling->keys);
    provider_clear(&polling->provider);
    polling->busy = false;
    int64_t wait_ms = polling->is_stale ? 0 : (int64_t)(account->provider.poll_s * 1000);
    timer_start(polling->timer, wait_ms);
}

static bool must_end(const struct polling *polling)
{
    return polling->account->stopping || polling->account->north->closing;
}

static void on_committed(struct job *job)
{
    struct polling *polling = CONTAINER_OF(job, struct polling, job);
    if (job->fault.code != SMC_OK || must_end(polling))
        end_round(polling);
    else
        polling->then(polling);
}

static void commit(struct polling *polling,
                   enum smc_err (*run)(struct service *, struct job *, struct fault *),
                   void (*then)(struct polling *))
{
    const struct north *north = polling->account->north;
    polling->job = (struct job){ .run = run, .done = on_committed };
    polling->then = then;
    north_post(north, north->queries, &polling->job);
}

static void ask(struct polling *polling, void (*then)(struct polling *))
{
    polling->then = then;
    provider_call_start(&polling->call, polling->account->transfers, &polling->provider);
}

static void on_answered(struct transfer *transfer)
{
    struct polling *polling = CONTAINER_OF(transfer, struct polling, call.transfer);
    struct provider_call *call = &polling->call;
    provider_call_read(call);
    int64_t until_ms = clock_steady_ms() + call->retry_after_ms;
    if (call->retry_after_ms && until_ms > polling->account->throttled_until_ms) {
        polling->account->throttled_until_ms = until_ms;
        if (polling->account->outlet)
            outlet_rest(polling->account->outlet, call->retry_after_ms);
    }
    if (must_end(polling) || call->status == 0 || call->status == 429 || call->retry_after_ms) {
        TEXT_FORMAT(polling->error, "polling: %s",
                    call->status ? "it asks us to slow down" : transfer->error);
        provider_call_clear(call);
        end_round(polling);
    } else {
        polling->then(polling);
    }
}

static void note_bad_answer(struct polling *polling, const char *what)
{
    char why[PEER_ERROR_SIZE];
    provider_describe(&polling->provider, polling->call.status, &polling->call.said, why);
    TEXT_FORMAT(polling->error, "polling gave no %s: %s", what, why);
}

/* Receipts. */

static void ask_for_receipt(struct polling *polling);

static enum smc_err claim_ids(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct polling *polling = CONTAINER_OF(job, struct polling, job);
    struct peer peer = peer_named(PEER_PROVIDER, polling->provider.name);
    json_decref(polling->ids);
    polling->ids = receipt_matching_claim_to_ask(
        service, &peer, (int64_t)(polling->provider.poll_s * 1000), ASKED_AT_ONCE);
    /* The rest waits for a round of its own, which comes at once, so that texts get their turn. */
    polling->more_ids = json_array_size(polling->ids) == ASKED_AT_ONCE;
    return SMC_OK;
}

static enum smc_err apply_receipt(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    receipt_matching_receive(service, &CONTAINER_OF(job, struct polling, job)->receipt);
    return SMC_OK;
}

static void read_receipt(struct polling *polling)
{
    const char *id = json_string_value(json_array_get(polling->ids, 0));
    long status = polling->call.status;
    bool is_final =
        status / 100 == 2 &&
        provider_read_receipt(&polling->provider, &polling->call.said, id, &polling->receipt);
    if (status / 100 != 2)
        note_bad_answer(polling, "status");
    provider_call_clear(&polling->call);
    json_array_remove(polling->ids, 0);
    if (is_final)
        commit(polling, apply_receipt, ask_for_receipt);
    else if (status / 100 == 2 || status == 404)
        ask_for_receipt(polling);
    else
        end_round(polling);
}

static void ask_for_receipt(struct polling *polling)
{
    const char *id = json_string_value(json_array_get(polling->ids, 0));
    if (!id) {
        polling->is_stale |= polling->more_ids;
        end_round(polling);
        return;
    }
    provider_request_receipt(&polling->call.request, &polling->provider, id);
    ask(polling, read_receipt);
}

static void begin_receipts(struct polling *polling)
{
    if (provider_is_polled(&polling->provider, RULE_RECEIPT_POLL))
        commit(polling, claim_ids, ask_for_receipt);
    else
        end_round(polling);
}

/* Texts. */

/* A page's worth from the end of the list, since each text takes a lock. */
static size_t first_to_store(const struct polling *polling)
{
    size_t count = json_array_size(polling->texts);
    return count > PROVIDER_PAGE_SIZE ? count - PROVIDER_PAGE_SIZE : 0;
}

static enum smc_err accept_texts(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    const struct polling *polling = CONTAINER_OF(job, struct polling, job);
    size_t first = first_to_store(polling);
    for (size_t i = json_array_size(polling->texts); i-- > first;) {
        struct fault refusal;
        const struct utterance said = { json_array_get(polling->texts, i), NULL };
        enum smc_err err = provider_text_accept(service, &polling->provider, &said, &refusal);
        if (err && err != SMC_ERR_NOT_FOUND)
            log_warning("a provider's text cannot be taken",
                        LOG_TEXT("provider", polling->provider.name),
                        LOG_TEXT("cause", refusal.detail));
    }
    if (polling->sweeps && first == 0)
        provider_note_texts_stored(service, polling->provider.name, polling->began_ms - LATEST_MS);
    return SMC_OK;
}

static void on_texts_stored(struct polling *polling)
{
    struct provider *current = &polling->account->provider;
    for (size_t first = first_to_store(polling); json_array_size(polling->texts) > first;)
        json_array_remove(polling->texts, json_array_size(polling->texts) - 1);
    if (json_array_size(polling->texts)) {
        commit(polling, accept_texts, on_texts_stored);
        return;
    }
    if (polling->sweeps && !polling->is_stale) {
        json_object_clear(polling->stored);
        polling->next_sweep_ms = clock_steady_ms() + SWEEP_EVERY_MS;
        if (current->texts_since_ms < polling->began_ms - LATEST_MS)
            current->texts_since_ms = polling->began_ms - LATEST_MS;
    }
    json_object_update(polling->stored, polling->keys);
    begin_receipts(polling);
}

/* True when the page has one that is stored already. One without an id would be stored again in
 * each round, so it is passed over. */
static bool take_page(struct polling *polling, const json_t *items)
{
    bool met_stored = false;
    for (size_t i = 0; i < json_array_size(items); i++) {
        char id[PROVIDER_TEXT_ID_SIZE];
        const struct utterance said = { json_array_get(items, i), NULL };
        PICK_TEXT(&said, provider_rule(&polling->provider, RULE_TEXT_ID), id);
        if (!*id)
            TEXT_COPY(polling->error, "polling gave a text without an id");
        else if (!polling->sweeps && json_object_get(polling->stored, id))
            met_stored = true;
        else if (!json_object_get(polling->keys, id) &&
                 json_object_set_new(polling->keys, id, json_true()) == 0)
            json_array_append(polling->texts, said.json);
    }
    return met_stored;
}

static void read_page(struct polling *polling)
{
    char next[NEXT_SIZE];
    const struct provider *provider = &polling->provider;
    const struct utterance *said = &polling->call.said;
    json_t *found = pick_values(said, provider_rule(provider, RULE_TEXT_LIST));
    const json_t *items = json_array_get(found, 0);
    bool is_list = polling->call.status / 100 == 2 && json_is_array(items);
    size_t count = json_array_size(items), known = json_array_size(polling->texts);
    bool met_stored = is_list && take_page(polling, items);
    PICK_TEXT(said, provider_rule(provider, RULE_TEXT_NEXT), next);
    if (!is_list)
        note_bad_answer(polling, "list of texts");
    json_decref(found);
    provider_call_clear(&polling->call);

    bool has_more =
        *provider_rule(provider, RULE_TEXT_NEXT) ? *next == '/' : count >= PROVIDER_PAGE_SIZE;
    bool moves_on = json_array_size(polling->texts) > known;
    if (is_list && has_more && moves_on && !met_stored && ++polling->pages < PAGES_MAX) {
        provider_request_texts(&polling->call.request, provider, polling->offset += count, next);
        ask(polling, read_page);
    } else if (is_list && (json_array_size(polling->texts) || polling->sweeps)) {
        commit(polling, accept_texts, on_texts_stored);
    } else {
        begin_receipts(polling);
    }
}

static void on_timer(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct polling *polling = arg;
    const struct provider_account *account = polling->account;
    int64_t wait_ms = account->throttled_until_ms - clock_steady_ms();
    bool for_texts = provider_is_polled(&account->provider, RULE_TEXT_POLL);
    if (polling->busy || must_end(polling) || account->deleted || !account->provider.enabled ||
        !(for_texts || provider_is_polled(&account->provider, RULE_RECEIPT_POLL)))
        return;
    if (wait_ms > 0) {
        timer_start(polling->timer, wait_ms);
        return;
    }
    polling->busy = true;
    polling->is_stale = false;
    polling->provider = provider_copy(&account->provider);
    polling->began_ms = clock_common_ms();
    polling->sweeps = clock_steady_ms() >= polling->next_sweep_ms;
    polling->pages = polling->offset = 0;
    polling->error[0] = '\0';
    if (!for_texts) {
        begin_receipts(polling);
        return;
    }
    provider_request_texts(&polling->call.request, &polling->provider, 0, "");
    ask(polling, read_page);
}

struct polling *polling_new(struct provider_account *account)
{
    struct polling *polling = MEMORY_NEW(struct polling);
    polling->account = account;
    polling->timer = memory_checked(evtimer_new(account->north->base, on_timer, polling));
    polling->call.transfer.done = on_answered;
    polling->stored = json_object();
    polling->keys = json_object();
    polling->texts = json_array();
    return polling;
}

void polling_update(struct polling *polling)
{
    polling->account->poll_error[0] = '\0';
    polling->next_sweep_ms = 0;
    polling->is_stale = true;
    timer_start(polling->timer, 0);
}

void polling_free(struct polling *polling)
{
    event_free(polling->timer);
    json_decref(polling->stored);
    json_decref(polling->keys);
    json_decref(polling->texts);
    json_decref(polling->ids);
    free(polling);
}
