/* Whatever a GSM modem says, to a dialogue that has a text to send and commits what arrives.
 * In the input, | ends a line, ~ lets time pass, and * answers OK until nothing more is asked. */
#include "tests/fuzz/fuzz.h"

#include "northbound/modem/dialogue.h"
#include "northbound/modem/pdu.h"

enum { PAUSE_MS = 3000, ANSWERS_MAX = 500 };

struct host {
    struct dialogue dialogue;
    int64_t now_ms;
    bool sending, may_send_pin, asked;
    unsigned commits, deletions;
};

static void on_write(void *arg, const char *bytes, size_t len)
{
    struct host *host = arg;
    host->asked = true;
    if (memmem(bytes, len, "+CMGD", 5))
        REQUIRE(++host->deletions <= host->commits);
    if (memmem(bytes, len, "+CPIN=", 6)) {
        REQUIRE(host->may_send_pin);
        host->may_send_pin = false;
    }
}

static void on_arrived(void *arg, const struct modem_arrival *arrival)
{
    struct host *host = arg;
    struct tpdu tpdu;
    struct fault fault;
    REQUIRE(fuzz_is_utf8(arrival->pdu, strlen(arrival->pdu)));
    if (modem_pdu_decode(arrival->pdu, arrival->tpdu_len, &tpdu, &fault))
        fuzz_check_fault(&fault);
    else if (tpdu.type == TPDU_DELIVER)
        fuzz_check_body(&(struct body){ &tpdu.user_data, 1 });
    if (arrival->index != DIALOGUE_NOT_STORED) {
        bool commits = arrival->index % 4 != 3;
        host->commits += commits;
        dialogue_release(&host->dialogue, arrival->ticket, commits);
    }
}

static void on_sent(void *arg, int reference, const struct at_error *error)
{
    struct host *host = arg;
    REQUIRE(host->sending && reference < 256);
    REQUIRE(!error || fuzz_is_utf8(error->text, strlen(error->text)));
    host->sending = false;
}

static void on_wants_pin(void *arg)
{
    struct host *host = arg;
    host->may_send_pin = true;
    dialogue_answer_pin(&host->dialogue, true);
}

static void on_news(void *arg)
{
    const struct modem_status *status = &((struct host *)arg)->dialogue.status;
    REQUIRE(fuzz_is_utf8(status->error, strlen(status->error)));
    REQUIRE(fuzz_is_utf8(status->network, strlen(status->network)));
}

static void say(struct host *host, const char *bytes, size_t len)
{
    dialogue_feed(&host->dialogue, (struct reader){ (const uint8_t *)bytes, len }, host->now_ms);
    /* A time that is already past would have the event loop spin. */
    REQUIRE(dialogue_advance(&host->dialogue, host->now_ms) > host->now_ms);
}

void fuzz_input(struct reader input)
{
    static const struct dialogue_ops ops = { on_write, on_arrived, on_sent, on_wants_pin,
                                             on_news,  on_news,    on_news };
    static const struct config_modem settings = { .pin = "1234",
                                                  .reports = "auto",
                                                  .init = "",
                                                  .poll = { 30000 },
                                                  .timeout = { 10000 },
                                                  .send_timeout = { 20000 } };
    struct host host = { 0 };
    dialogue_start(&host.dialogue, &settings, &ops, &host, 0);
    for (uint8_t byte; reader_u8(&input, &byte);) {
        if (byte == '~') {
            host.now_ms += PAUSE_MS;
            if (!host.sending && host.dialogue.status.ready) {
                host.sending = true;
                dialogue_send(&host.dialogue, (const uint8_t *)"\x11\xab", 2);
            }
            say(&host, "", 0);
        } else if (byte == '*') {
            for (int answers = 0; host.asked; answers++) {
                REQUIRE(answers < ANSWERS_MAX);
                host.asked = false;
                say(&host, "\rOK\r", 4);
            }
        } else {
            say(&host, byte == '|' ? "\r" : (const char *)&byte, 1);
        }
    }
    dialogue_end(&host.dialogue, "the input has ended");
    REQUIRE(!host.sending);
}
