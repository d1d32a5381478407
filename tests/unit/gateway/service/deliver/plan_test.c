#include "tests/unit/unit.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/text.h"
#include "gateway/service/deliver/plan.h"

#define HOUR_MS INT64_C(3600000)
#define NOON_MS (INT64_C(20000) * 24 * HOUR_MS + 12 * HOUR_MS)
#define FIXED "+33199000001"
#define MOBILE "+33639980001"
#define PHONE .subscribed = true, .clip = true, .protocol = "p1"
#define ENDS(why)                                                                                  \
    {                                                                                              \
        PLAN_END, CAUSE_##why, CHANNEL_NONE                                                        \
    }
#define GOES(channel)                                                                              \
    {                                                                                              \
        PLAN_QUEUE, CAUSE_NONE, CHANNEL_##channel                                                  \
    }
#define DOES(action)                                                                               \
    {                                                                                              \
        PLAN_##action, CAUSE_NONE, CHANNEL_NONE                                                    \
    }

static const struct route to_peer = { .kind = ROUTE_VIA };
static const struct peer carrier = { PEER_SMPP, "carrier" };
static const struct route range_to_lines = { .kind = ROUTE_VIA };
static const struct route number_to_lines = { .kind = ROUTE_VIA, .exact = true };
static const struct peer lines = { PEER_LINES, "default" };
static const struct route to_inbox = { .kind = ROUTE_INBOX, .tenant_id = 2 };
static const struct config_hours night = { 21 * 60, 8 * 60 };
static struct config *config;

/* Left out, the message is "Hi" from 3600 to FIXED at noon, and has a day to live. */
static const struct plan_case {
    const char *name;
    struct {
        enum plan_action action;
        enum cause cause;
        enum channel channel;
    } want;
    struct subscriber line;
    struct message message;
    const struct route *route;
    int64_t after_noon_ms;
    size_t letters;
    uint8_t dcs;
    bool opted_out, quiet_at_night;
} cases[] = {
    { "a telephone gets text", GOES(TEXT), .line = { PHONE } },
    { "an ordinary line is spoken to", GOES(VOICE), .line = { .clip = true } },
    { "so is one without caller ID", GOES(VOICE), .line = { .subscribed = true } },
    { "and one where text has failed",
      GOES(VOICE),
      { PHONE },
      .message = { .text_failure = CAUSE_NO_ANSWER } },
    { "speech waits for the morning", DOES(WAIT), .after_noon_ms = 11 * HOUR_MS },
    { "unless it is urgent", GOES(VOICE), .message = { .urgent = true },
      .after_noon_ms = 11 * HOUR_MS },
    { "text does not", GOES(TEXT), { PHONE }, .after_noon_ms = 11 * HOUR_MS },
    { "a protected line is never spoken to", ENDS(NOT_SUBSCRIBED), .line = { .protected = true } },
    { "it then ends as its text did",
      ENDS(BUSY),
      { PHONE, .protected = true },
      .message = { .text_failure = CAUSE_BUSY } },
    { "the longest speech", GOES(VOICE), .letters = 4000 },
    { "one letter more", ENDS(TOO_LONG_TO_SPEAK), .letters = 4001 },
    { "fax", GOES(FAX), .message = { .medium = CHANNEL_FAX } },
    { "mail", GOES(MAIL), .message = { .medium = CHANNEL_MAIL, .recipient = "jo@example.org" } },
    { "expired", ENDS(EXPIRED), { PHONE }, .after_noon_ms = 24 * HOUR_MS },
    { "scheduled", DOES(WAIT), { PHONE }, .message = { .send_at_ms = NOON_MS + 1 } },
    { "barred as it was derived", ENDS(BARRED), { PHONE }, .message = { .cause = CAUSE_BARRED } },
    { "a mobile needs a route", ENDS(NO_ROUTE), .message = { .recipient = MOBILE } },
    { "so does a short number", ENDS(SHORT_NUMBER), .message = { .recipient = "3601" } },
    { "an emergency number is not called, although a range covers it", ENDS(SHORT_NUMBER),
      .message = { .recipient = "112" }, .route = &range_to_lines },
    { "nor faxed", ENDS(SHORT_NUMBER), .message = { .recipient = "18", .medium = CHANNEL_FAX },
      .route = &range_to_lines },
    { "nor called as a subscriber",
      ENDS(SHORT_NUMBER),
      { PHONE },
      .message = { .recipient = "15" } },
    { "unless it has a route of its own",
      GOES(TEXT),
      { PHONE },
      .message = { .recipient = "15" },
      .route = &number_to_lines },
    { "or registers with us",
      GOES(TEXT),
      { PHONE, .has_sip_login = true },
      .message = { .recipient = "15" } },
    { "a peer", GOES(SMPP), .message = { .recipient = MOBILE }, .route = &to_peer },
    { "a peer takes no fax", ENDS(INCOMPATIBLE), .message = { .medium = CHANNEL_FAX },
      .route = &to_peer },
    { "an inbox", DOES(INBOX), .message = { .recipient = "3601" }, .route = &to_inbox },
    { "a line's command", DOES(COMMAND),
      .message = { .origin = ORIGIN_LINE, .recipient = "8888" } },
    { "nobody else's", ENDS(SHORT_NUMBER),
      .message = { .origin = ORIGIN_SMPP, .recipient = "8888" } },

    { "suspended", ENDS(SUSPENDED), .line = { PHONE, .suspended = true } },
    { "suspended, by a peer", ENDS(SUSPENDED), { PHONE, .suspended = true }, .route = &to_peer },
    { "suspended, but a fax",
      GOES(FAX),
      { PHONE, .suspended = true },
      .message = { .medium = CHANNEL_FAX } },
    { "suspended, but an answer",
      GOES(TEXT),
      { PHONE, .suspended = true },
      .message = { .kind = KIND_NOTICE } },
    { "no advertising, by a peer",
      ENDS(ADVERTISING),
      { PHONE, .advertising = ACCEPT_NO_ADS },
      { .advertising = ADVERTISING_OPERATOR },
      .route = &to_peer },
    { "the operator's advertising",
      GOES(TEXT),
      { PHONE, .advertising = ACCEPT_OPERATOR_ADS },
      .message = { .advertising = ADVERTISING_OPERATOR } },
    { "but nobody else's",
      ENDS(ADVERTISING),
      { PHONE, .advertising = ACCEPT_OPERATOR_ADS },
      .message = { .advertising = ADVERTISING_THIRD_PARTY } },
    { "blocked, by a peer",
      ENDS(BLOCKED),
      { PHONE, .blocked = { 1, { "SHOP" } } },
      { .sender = "Shop" },
      .route = &to_peer },
    { "no names, by a peer",
      ENDS(ANONYMOUS),
      { PHONE, .refuse_anonymous = true },
      { .sender = "Shop" },
      .route = &to_peer },
    { "transferred, by a peer",
      DOES(TRANSFER),
      { PHONE, .transfer.address = MOBILE },
      .route = &to_peer },
    { "transferred too often",
      GOES(TEXT),
      { PHONE, .transfer.address = MOBILE },
      .message = { .transfers = 5 } },

    { "opted out", ENDS(OPTED_OUT), { PHONE }, .opted_out = true },
    { "opted out, by a peer", ENDS(OPTED_OUT), .route = &to_peer, .opted_out = true },
    { "opted out, and transferred",
      ENDS(OPTED_OUT),
      { PHONE, .transfer.address = MOBILE },
      .opted_out = true },
    { "before the quiet hours", GOES(TEXT), { PHONE }, .quiet_at_night = true },
    { "in them", DOES(WAIT), { PHONE }, .after_noon_ms = 9 * HOUR_MS, .quiet_at_night = true },
    { "in them, by a peer", DOES(WAIT), .route = &to_peer, .after_noon_ms = 19 * HOUR_MS,
      .quiet_at_night = true },
    { "in them, and transferred",
      DOES(WAIT),
      { PHONE, .transfer.address = MOBILE },
      .after_noon_ms = 9 * HOUR_MS,
      .quiet_at_night = true },
    { "after them", GOES(TEXT), { PHONE }, .after_noon_ms = 20 * HOUR_MS, .quiet_at_night = true },
    { "a failure does not wait for them",
      ENDS(SUSPENDED),
      { PHONE, .suspended = true },
      .after_noon_ms = 9 * HOUR_MS,
      .quiet_at_night = true },

    { "type 0 to Protocol 1", GOES(TEXT), { PHONE }, .message = { .pid = 0x40 } },
    { "type 0 to a peer", GOES(SMPP), .message = { .pid = 0x40 }, .route = &to_peer },
    { "type 0 to Protocol 2",
      ENDS(INCOMPATIBLE),
      { .subscribed = true, .clip = true, .protocol = "p2" },
      .message = { .pid = 0x40 } },
    { "type 0 to a fax", ENDS(INCOMPATIBLE), .message = { .pid = 0x40, .medium = CHANNEL_FAX } },
    { "type 0 by mail", ENDS(INCOMPATIBLE), .message = { .pid = 0x40, .medium = CHANNEL_MAIL } },
    { "discard to YD/T",
      ENDS(INCOMPATIBLE),
      { .subscribed = true, .clip = true, .protocol = "ydt-fsk" },
      .dcs = 0xc8 },
    { "discard to a listener", ENDS(NOT_SUBSCRIBED), .dcs = 0xc8 },
    { "store to a listener", GOES(VOICE), .dcs = 0xd8 },
};

static const struct peer *way_of(const struct route *route)
{
    if (!route || route->kind != ROUTE_VIA)
        return NULL;
    return route == &to_peer ? &carrier : &lines;
}

static void test_plan(void **state)
{
    const struct plan_case *c = *state;
    struct message message = c->message;
    size_t len = c->letters ? c->letters : 2;
    uint8_t *letters = memset(memory_zeroed(len, 1), 'a', len);
    assert_int_equal(body_from_payload(&message.body, c->dcs, NULL, 0, letters, len, NULL, NULL),
                     SMC_OK);
    message.created_ms = NOON_MS;
    message.expires_ms = NOON_MS + 24 * HOUR_MS;
    if (!*message.sender)
        TEXT_COPY(message.sender, "3600");
    if (!*message.recipient)
        TEXT_COPY(message.recipient, FIXED);

    int64_t now_ms = NOON_MS + c->after_noon_ms;
    struct plan plan =
        plan_message(&(struct situation){ .config = config,
                                          .now_ms = now_ms,
                                          .message = &message,
                                          .route = c->route,
                                          .way = way_of(c->route),
                                          .line = &c->line,
                                          .opted_out = c->opted_out,
                                          .quiet_hours = c->quiet_at_night ? &night : NULL });
    assert_int_equal(plan.action, c->want.action);
    assert_string_equal(cause_info(plan.cause)->name, cause_info(c->want.cause)->name);
    assert_int_equal(plan.channel, c->want.channel);
    if (plan.action == PLAN_WAIT || plan.action == PLAN_QUEUE)
        assert_true(plan.until_ms > now_ms);
    if (c->quiet_at_night && !c->after_noon_ms)
        assert_int_equal(plan.until_ms, NOON_MS + 9 * HOUR_MS);
    message_clear(&message);
    free(letters);
}

int main(void)
{
    const char *relay = "mail.relay=127.0.0.1:25";
    struct fault fault;
    if (config_load(&(struct config_source){ .overrides = &relay, .override_count = 1 }, &config,
                    &fault) != SMC_OK)
        return EXIT_FAILURE;
    int failures = 0;
    RUN_TABLE(failures, cases, test_plan);
    config_free(config);
    return failures;
}
