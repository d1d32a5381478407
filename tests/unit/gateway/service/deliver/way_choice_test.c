#include "tests/unit/unit.h"

#include <string.h>

#include "gateway/base/text.h"
#include "gateway/service/deliver/way_choice.h"

enum { NOW_MS = 1000000, PROBE_EVERY_MS = 10000, FAILURES_MAX = 3, WAYS = 4 };

/* A letter for each way: up, wavering, failing, due for a probe, failing under a clock that has
 * stepped back, down, or never heard of. */
static struct peer_status status_of(const struct way *way, char letter)
{
    return (struct peer_status){
        .peer = letter == '?' ? peer_named(PEER_MAIL, "") : way_peer(way),
        .reachable = letter != 'd',
        .failures = strchr("fpc", letter) ? FAILURES_MAX
                    : letter == 'w'       ? FAILURES_MAX - 1
                                          : 0,
        .probe_ms = letter == 'p' ? NOW_MS : NOW_MS + (letter == 'c' ? 3600000 : PROBE_EVERY_MS),
    };
}

static struct way_choice choose(const struct way *ways, const char *health,
                                const struct message *message, const char *source_link)
{
    struct way own[WAYS];
    struct peer_status statuses[WAYS];
    struct way_choice choice;
    size_t count = strlen(health);
    for (size_t i = 0; i < count; i++) {
        own[i] = ways[i];
        statuses[i] = status_of(&ways[i], health[i]);
    }
    way_choice_make(
        &(struct way_facts){ .route = &(struct route){ .ways = own, .way_count = count },
                             .message = message,
                             .source_link = source_link ? source_link : "",
                             .peers = &(struct peer_statuses){ statuses, count },
                             .failures_max = FAILURES_MAX,
                             .now_ms = NOW_MS,
                             .probe_every_ms = PROBE_EVERY_MS },
        &choice);
    return choice;
}

static const struct way peers[WAYS] = {
    { PEER_SMPP, "a", 0 }, { PEER_PROVIDER, "b", 0 }, { PEER_MODEM, "c", 0 }, { PEER_LINES, "", 0 }
};
static const struct way lines_first[WAYS] = { { PEER_LINES, "paris", 0 }, { PEER_SMPP, "a", 0 } };

static const struct choice_case {
    const char *name;
    const struct way *ways;
    const char *health;
    size_t want;
    enum way_standing want_standing;
    struct message message;
    const char *source_link;
} choices[] = {
    { "the first is preferred", peers, "uuu", 0, .want_standing = WAY_OPEN },
    { "a few failures are borne", peers, "wu", 0, .want_standing = WAY_OPEN },
    { "one that is down is passed over", peers, "duu", 1, .want_standing = WAY_OPEN },
    { "and one that nobody has", peers, "?u", 1, .want_standing = WAY_OPEN },
    { "and one that keeps failing", peers, "ffu", 2, .want_standing = WAY_OPEN },
    { "until its probe is due", peers, "pu", 0, .want_standing = WAY_PROBE },
    { "or the clock has stepped back", peers, "cu", 0, .want_standing = WAY_PROBE },
    { "a spare is not probed while the first works", peers, "up", 0, .want_standing = WAY_OPEN },
    { "failing is better than down", peers, "df", 1, .want_standing = WAY_FAILING },
    { "with all down it waits for the first", peers, "ddd", 0, .want_standing = WAY_DOWN },
    { "not the way that has just failed it", peers, "uf", 1, WAY_FAILING, .message.ways_tried = 1 },
    { "unless the rest are down", peers, "ud", 0, WAY_TRIED, .message.ways_tried = 1 },
    { "speech waits for lines", peers, "uuud", 3, WAY_DOWN, .message.medium = CHANNEL_VOICE },
    { "a fax with no lines", peers, "uu", 0, WAY_UNSUITED, .message.medium = CHANNEL_FAX },
    { "a text leaves lines that are down", lines_first, "du", 1, .want_standing = WAY_OPEN },
    { "a report does not", lines_first, "du", 0, WAY_DOWN, .message.kind = KIND_REPORT },
    { "never back to its own link", lines_first, "du", 0, WAY_DOWN, .source_link = "a" },
    { "a long message stays where it began", peers, "uu", 1, WAY_OPEN,
      .message = { .units_done = 1, .channel = CHANNEL_PROVIDER, .target = "b" } },
    { "while that works", peers, "uf", 0, WAY_OPEN,
      .message = { .units_done = 1, .channel = CHANNEL_PROVIDER, .target = "b" } },
};

static void test_choice(void **state)
{
    const struct choice_case *c = *state;
    const struct way_choice choice = choose(c->ways, c->health, &c->message, c->source_link);
    assert_int_equal(choice.chosen, c->want);
    assert_int_equal(choice.standings[choice.chosen], c->want_standing);
}

static const struct share_case {
    const char *name;
    int weights[WAYS];
    const char *health;
    int want_percent[WAYS];
} shares[] = {
    { "three to one, and a spare", { 3, 1, 0 }, "uuu", { 75, 25, 0 } },
    { "a share goes to the others by their weights", { 6, 3, 1 }, "fuu", { 0, 75, 25 } },
    { "the spare, when all that share are out", { 3, 1, 0 }, "dfu", { 0, 0, 100 } },
    { "a preferred way before those that share", { 0, 1, 1 }, "uuu", { 100, 0, 0 } },
    { "only neighbours share", { 1, 1, 0, 50 }, "uuuu", { 50, 50, 0, 0 } },
};

static void test_share(void **state)
{
    enum { CONVERSATIONS = 4000, SLACK_PERCENT = 3 };
    const struct share_case *c = *state;
    struct way ways[WAYS];
    int counts[WAYS] = { 0 };
    for (size_t i = 0; i < WAYS; i++)
        ways[i] = peers[i], ways[i].weight = c->weights[i];
    for (int n = 0; n < CONVERSATIONS; n++) {
        struct message message = { .sender = "3600" };
        TEXT_FORMAT(message.recipient, "+3363998%04d", n);
        size_t chosen = choose(ways, c->health, &message, NULL).chosen;
        counts[chosen]++;
        message.seq = n + 1;
        assert_int_equal(choose(ways, c->health, &message, NULL).chosen, chosen);
    }
    for (size_t i = 0; i < WAYS; i++) {
        int want = c->want_percent[i], slack = want % 100 ? SLACK_PERCENT : 0;
        assert_in_range(counts[i], (want - slack) * CONVERSATIONS / 100,
                        (want + slack) * CONVERSATIONS / 100);
    }
}

static struct way to_peer = { PEER_SMPP, "a", 0 }, to_lines = { PEER_LINES, "", 0 };
/* In the directory's order. */
static struct route routes[] = {
    { 0, "", false, ROUTE_VIA, &to_peer, 1, 0, "" },
    { 0, "+331", false, ROUTE_VIA, &to_lines, 1, 0, "" },
    { 0, "+33639980001", true, ROUTE_VIA, &to_peer, 1, 0, "" },
    { 0, "3600", true, ROUTE_INBOX, NULL, 0, 2, "" },
    { 5, "", false, ROUTE_VIA, &to_peer, 1, 0, "" },
    { 7, "+336", false, ROUTE_VIA, &to_peer, 1, 0, "" },
};

static const struct route_case {
    const char *name;
    int tenant_id;
    const char *number;
    bool subscribed;
    int want; /* an index, or -1 */
} matches[] = {
    { "the longest match", 2, "+33199000001", false, 1 },
    { "a whole number", 2, "+33639980001", false, 2 },
    { "which is no prefix", 2, "+336399800012", false, 0 },
    { "a tenant's own first, though shorter", 7, "+33639980001", false, 5 },
    { "and else everybody's", 7, "+4420", false, 0 },
    { "not another tenant's", 6, "+33639980002", false, 0 },
    { "a range to a peer takes no subscriber", 2, "+33299000001", true, -1 },
    { "a whole number does", 2, "+33639980001", true, 2 },
    { "nor does a tenant's range", 5, "+33199000001", true, 1 },
    { "which takes no inbox either", 5, "3600", false, 3 },
};

static void test_match(void **state)
{
    const struct route_case *c = *state;
    const struct directory directory = { .routes = routes, .route_count = COUNT_OF(routes) };
    assert_ptr_equal(way_choice_route(&directory, c->tenant_id, c->number, c->subscribed),
                     c->want < 0 ? NULL : &routes[c->want]);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, choices, test_choice);
    RUN_TABLE(failures, shares, test_share);
    RUN_TABLE(failures, matches, test_match);
    return failures;
}
