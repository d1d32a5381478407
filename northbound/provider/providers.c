#include "northbound/provider/providers.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/providers.h"
#include "northbound/provider/polling.h"
#include "northbound/provider/sending.h"

struct known {
    struct provider_account account;
    struct polling *polling;
    LIST_ENTRY(known) entry;
};

struct roster {
    struct north *north;
    struct agent *agent; /* NULL, like transfers, until there is a provider */
    struct transfers *transfers;
    LIST_HEAD(, known) all;
    bool stopping;

    struct job reload;
    bool reloading, reload_again;
    int64_t version, loaded_version; /* the directory's peers_version */
    struct providers loaded;
};

static struct known *find_or_add(struct roster *roster, const char *name)
{
    for (struct known *each = LIST_FIRST(&roster->all); each; each = LIST_NEXT(each, entry))
        if (text_equal(each->account.provider.name, name))
            return each;
    if (!roster->agent) {
        roster->agent = agent_new(roster->north->base, roster->north->watcher, &provider_transport);
        roster->transfers = transfers_new(roster->north->base);
    }
    struct known *known = MEMORY_NEW(struct known);
    known->account.north = roster->north;
    known->account.transfers = roster->transfers;
    known->account.deleted = true;
    known->polling = polling_new(&known->account);
    LIST_INSERT_HEAD(&roster->all, known, entry);
    return known;
}

static bool are_alike(const struct provider *a, const struct provider *b)
{
    json_t *first = provider_settings(a), *second = provider_settings(b);
    bool alike = json_equal(first, second) && text_equal(a->token, b->token) &&
                 text_equal(a->password, b->password);
    json_decref(first);
    json_decref(second);
    return alike;
}

static void learn(struct roster *roster, const struct provider *provider)
{
    struct known *known = find_or_add(roster, provider->name);
    struct provider_account *account = &known->account;
    if (!account->deleted && are_alike(&account->provider, provider))
        return;
    provider_clear(&account->provider);
    account->provider = provider_copy(provider);
    account->deleted = false;
    provider_sending_update(account, roster->agent);
    polling_update(known->polling);
}

static void follow(struct roster *roster, const struct providers *loaded)
{
    for (struct known *each = LIST_FIRST(&roster->all); each; each = LIST_NEXT(each, entry)) {
        size_t at = 0;
        while (at < loaded->count &&
               !text_equal(loaded->items[at].name, each->account.provider.name))
            at++;
        if (at == loaded->count) {
            each->account.deleted = true;
            provider_sending_update(&each->account, roster->agent);
        }
    }
    for (size_t i = 0; i < loaded->count; i++)
        learn(roster, &loaded->items[i]);
}

static enum smc_err load(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct roster *roster = CONTAINER_OF(job, struct roster, reload);
    providers_clear(&roster->loaded);
    roster->loaded_version = service->directory.peers_version;
    if (roster->loaded_version != roster->version)
        roster->loaded = providers_load(service);
    return SMC_OK;
}

static void reload(void *arg)
{
    struct roster *roster = arg;
    roster->reload_again = roster->reloading;
    if (roster->reloading || roster->stopping || roster->north->closing)
        return;
    roster->reloading = true;
    north_post(roster->north, roster->north->logins, &roster->reload);
}

static void on_loaded(struct job *job)
{
    struct roster *roster = CONTAINER_OF(job, struct roster, reload);
    if (job->fault.code == SMC_OK && roster->loaded_version != roster->version &&
        !roster->stopping && !roster->north->closing) {
        roster->version = roster->loaded_version;
        follow(roster, &roster->loaded);
    }
    providers_clear(&roster->loaded);
    roster->reloading = false;
    if (roster->reload_again)
        reload(roster);
}

static enum smc_err start(struct north *north, void **part, struct fault *fault)
{
    (void)fault;
    struct roster *roster = *part = MEMORY_NEW(struct roster);
    roster->north = north;
    roster->version = -1;
    roster->reload = (struct job){ .run = load, .done = on_loaded };
    watcher_add(north->watcher, TOPIC_DIRECTORY, reload, roster);
    reload(roster);
    return SMC_OK;
}

static void stop(struct roster *roster)
{
    roster->stopping = true;
    for (struct known *each = LIST_FIRST(&roster->all); each; each = LIST_NEXT(each, entry))
        each->account.stopping = true;
}

static void drain(void *part, void (*drained)(void *arg), void *arg)
{
    struct roster *roster = part;
    stop(roster);
    if (roster->agent)
        agent_drain(roster->agent, drained, arg);
    else
        drained(arg);
}

static void release(void *part)
{
    struct roster *roster = part;
    stop(roster);
    if (roster->agent) {
        transfers_free(roster->transfers);
        agent_free(roster->agent);
    }
    for (struct known *known = LIST_FIRST(&roster->all), *next; known; known = next) {
        next = LIST_NEXT(known, entry);
        polling_free(known->polling);
        provider_clear(&known->account.provider);
        free(known);
    }
    free(roster);
}

const struct north_part provider_part = { start, drain, release };
