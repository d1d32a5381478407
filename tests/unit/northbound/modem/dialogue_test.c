/* Transcripts of the dialogue. Each entry begins with a letter:
 *   >  we write this      <  the modem says this, | being a line ending
 *   !  a callback         =  the status: 1 or 0 for ready, and a part of the error
 *   +  milliseconds pass  S  send a PDU   C, F  a ticket's commit succeeds, fails   P  allow the
 * PIN Whatever we write or call back must be expected by the entries that follow. */
#include "tests/unit/unit.h"

#include <stdlib.h>

#include "gateway/base/text.h"
#include "northbound/modem/dialogue.h"

#define OK "<|OK|"
#define WAKE ">\x1b", "+50", ">ATE0", OK, ">AT+CMEE=1", OK, ">AT+CPIN?"
#define AGAIN ">ATE0", OK, ">AT+CMEE=1", OK, ">AT+CPIN?"
#define UNLOCKED "<|+CPIN: READY||OK|", "!unlocked", ">AT+CMGF=0", OK, ">AT+CSMS=0"
#define MEMORY ">AT+CPMS=\"SM\",\"SM\",\"SM\"", OK, ">AT+CNMI=2,1,2,1,0"
#define SIGNAL ">AT+CSQ", "<|+CSQ: 20,99||OK|", ">AT+COPS?", OK
#define NETWORK ">AT+CREG?", "<|+CREG: 0,1||OK|", SIGNAL
#define LIST(memory) ">AT+CPMS=\"" memory "\"", "<|+CPMS: 2,2,2,2,2,2||OK|", ">AT+CMGL=4"
#define OTHERS LIST("ME"), OK, LIST("SR"), OK
#define STARTED WAKE, UNLOCKED, OK, MEMORY, OK, NETWORK, LIST("SM")
#define IDLE STARTED, OK, OTHERS
#define SENDING "S", ">AT+CMGS=2", "<|> ", ">0011AB\x1a"

/* NOLINTBEGIN(bugprone-suspicious-missing-comma): transcripts span lines. */
static const struct transcript {
    const char *name;
    const char *entries[90];
} transcripts[] = {
    { "a part is sent", { IDLE, "=1", SENDING, "<|+CMGS:67||OK|", "!sent 67" } },
    { "echo and unsolicited lines everywhere",
      { IDLE, "S", ">AT+CMGS=2", "<AT+CMGS=2\r|^RSSI:9||> ", ">0011AB\x1a", "<0011AB\x1a|RING|",
        "<|+CDS: 2|0002AA|", "!direct 0002AA", "<|+CMGS: 5||+CBM: 1|AB||OK|", "!sent 5" } },
    { "a stray OK is not a sent part",
      { IDLE, "S", ">AT+CMGS=2", OK, "<|> ", ">0011AB\x1a", "<|+CMGS: 1||OK|", "!sent 1" } },
    { "a verdict on the recipient",
      { IDLE, SENDING, "<|+CMS ERROR: 1|", "!failed +CMS ERROR: 1 (unassigned number)", "=1" } },
    { "a barred SIM is down until the next check",
      { IDLE, SENDING, "<|+CMS ERROR: 8|",
        "!failed +CMS ERROR: 8 (the operator has barred the SIM)", "=0barred", "+29999", "+1",
        ">AT+CNMI?", OK, NETWORK, LIST("SM"), "=1barred" } },
    { "silence before the prompt",
      { IDLE, "S", ">AT+CMGS=2", "+10000", "!failed the modem does not answer AT+CMGS", "!silent",
        "=0does not answer" } },
    { "silence after the PDU leaves a doubt",
      { IDLE, SENDING, "+299999", "+1",
        "!failed it may have been sent: the modem does not answer AT+CMGS", "!silent" } },
    { "a reference without its OK is still sent",
      { IDLE, SENDING, "<|+CMGS: 9|", "+10000", "!sent 9", "!silent" } },
    { "a text is deleted only after its commit",
      { IDLE, "<|+CMTI: \"SM\",7|", ">AT+CPMS=\"SM\"", OK, ">AT+CMGR=7",
        "<|+CMGR: 0,,2|^BOOT:1|0004AA||OK|", "!stored 7 0004AA", "+5000", SENDING,
        "<|+CMGS: 1||OK|", "!sent 1", "C1", ">AT+CMGD=7", OK } },
    { "a failed commit leaves the text to be read again",
      { STARTED, "<|+CMGL: 3,1,,2|0004AA||OK|", "!stored 3 0004AA", "F1", OTHERS, "+2000",
        LIST("SM"), "<|+CMGL: 3,1,,2|0004AA||OK|", "!stored 3 0004AA", "C1", "C2", ">AT+CMGD=3" } },
    { "a report comes between a header and its PDU",
      { STARTED, "<|+CMGL: 1,0,,2||+CDS: 2|0002BB|0004AA||OK|", "!direct 0002BB",
        "!stored 1 0004AA" } },
    { "a place that is used again is read again",
      { STARTED, "<|+CMGL: 1,0,,2|0004AA||OK|", "!stored 1 0004AA", "C1", ">AT+CMGD=1",
        "<|+CMTI: \"SM\",1||OK|", OTHERS, ">AT+CPMS=\"SM\"", OK, ">AT+CMGR=1" } },
    { "a garbled PDU is handed over as it is",
      { STARTED, "<|+CMGL: 1,0,,9|0004ZZ99|RING|+CMGL: 2,0,,2|0004AA||OK|", "!stored 1 0004ZZ99",
        "!stored 2 0004AA" } },
    { "a SIM full of drafts keeps them, and texts go to the modem's memory",
      { STARTED, "<|+CMGL: 1,2,,2|0011AA|+CMGL: 2,3,,2|0011BB||OK|", AGAIN, UNLOCKED, OK,
        ">AT+CPMS=\"ME\",\"ME\",\"ME\"", "=0full of sent messages" } },
    { "stored reports when direct ones are refused, and Quectel's wrong memory",
      { WAKE,
        UNLOCKED,
        OK,
        MEMORY,
        "<|+CMS ERROR: 303|",
        ">AT+CNMI=2,1,2,2,0",
        OK,
        NETWORK,
        LIST("SM"),
        OK,
        OTHERS,
        "<|+CDSI: \"SM\",4|",
        ">AT+CPMS=\"SM\"",
        OK,
        ">AT+CMGR=4",
        "<|+CMS ERROR: 321|",
        ">AT+CPMS=\"SR\"",
        OK,
        ">AT+CMGR=4",
        "<|+CMGR: 0,,2|0002BB||OK|",
        "!stored 4 0002BB",
        "C1",
        ">AT+CMGD=4" } },
    { "a modem that keeps phase 2+ gets its acknowledgement",
      { WAKE, UNLOCKED, "<|ERROR|", MEMORY, OK, NETWORK, LIST("SM"), OK, OTHERS,
        "<|+CMT: ,2|0004AA|", "!direct 0004AA", ">AT+CNMA", "<|+CMS ERROR: 340|", "=1" } },
    { "a modem with one memory is listed all the same",
      { WAKE, UNLOCKED, OK, MEMORY, OK, NETWORK, ">AT+CPMS=\"SM\"", "<|ERROR|", ">AT+CMGL=4" } },
    { "no network, and then LTE only",
      { IDLE,
        "<|+CREG: 2|",
        ">AT+CNMI?",
        OK,
        ">AT+CREG?",
        "<|+CREG: 1,\"0001\"||+CREG: 2,2||OK|",
        ">AT+CEREG?",
        "<|ERROR|",
        SIGNAL,
        "=0searching",
        "S",
        "!failed no network (registration: searching)",
        "+2000",
        ">AT+CNMI?",
        OK,
        ">AT+CREG?",
        "<|+CREG: 0,3||OK|",
        ">AT+CEREG?",
        "<|+CEREG: 0,5||OK|",
        SIGNAL,
        "=1" } },
    { "a modem that has restarted is set up again",
      { IDLE, "<|RDY|", ">AT+CNMI?", "<|+CNMI: 0,0,0,0,0||OK|", ">ATE0", "=0" } },
    { "the PIN unlocks",
      { WAKE, "<|+CPIN: SIM PIN||OK|", "!wants PIN", "P", AGAIN, "<|+CPIN: SIM PIN||OK|",
        ">AT+CPIN=\"1234\"", OK, ">AT+CPIN?", "<|+CME ERROR: 14|", "+2000", AGAIN, UNLOCKED } },
    { "a wrong PIN is tried once",
      { WAKE, "<|+CPIN: SIM PIN||OK|", "!wants PIN", "P", AGAIN, "<|+CPIN: SIM PIN||OK|",
        ">AT+CPIN=\"1234\"", "<|+CME ERROR: 16|", ">AT+CPIN?", "<|+CPIN: SIM PIN||OK|", "P",
        "+2000", AGAIN, "<|+CPIN: SIM PIN||OK|", "=0not tried again" } },
    { "silence does not show the PIN",
      { WAKE, "<|+CPIN: SIM PIN||OK|", "!wants PIN", "P", AGAIN, "<|+CPIN: SIM PIN||OK|",
        ">AT+CPIN=\"1234\"", "+10000", "!silent", "=0answer AT+CPIN" } },
    { "the PIN is not offered for a PUK", { WAKE, "<|+CPIN: SIM PUK||OK|", "=0SIM PUK" } },
    { "no SIM", { WAKE, "<|+CME ERROR: 10|", "=0no SIM", "+2000", ">ATE0" } },
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */

struct rig {
    struct dialogue dialogue;
    int64_t now_ms;
    char events[8][200]; /* not yet expected */
    size_t count;
};

#define NOTE(rig, ...)                                                                             \
    (assert_true((rig)->count < COUNT_OF((rig)->events)),                                          \
     TEXT_FORMAT((rig)->events[(rig)->count++], __VA_ARGS__))

static void on_write(void *arg, const char *bytes, size_t len)
{
    struct rig *rig = arg;
    NOTE(rig, ">%.*s", (int)len - (bytes[len - 1] == '\r'), bytes);
}

static void on_arrived(void *arg, const struct modem_arrival *arrival)
{
    struct rig *rig = arg;
    if (arrival->index == DIALOGUE_NOT_STORED)
        NOTE(rig, "!direct %s", arrival->pdu);
    else
        NOTE(rig, "!stored %d %s", arrival->index, arrival->pdu);
}

static void on_sent(void *arg, int reference, const struct at_error *error)
{
    struct rig *rig = arg;
    if (error)
        NOTE(rig, "!failed %s", error->text);
    else
        NOTE(rig, "!sent %d", reference);
}

static void on_wants_pin(void *arg)
{
    NOTE((struct rig *)arg, "!wants PIN");
}

static void on_unlocked(void *arg)
{
    NOTE((struct rig *)arg, "!unlocked");
}

static void on_changed(void *arg)
{
    const struct rig *rig = arg;
    assert_null(strstr(rig->dialogue.status.error, "1234"));
}

static void on_silent(void *arg)
{
    NOTE((struct rig *)arg, "!silent");
}

static void say(struct rig *rig, const char *text)
{
    for (; *text; text++) {
        const char *bytes = *text == '|' ? "\r\n" : text;
        struct reader input = { (const uint8_t *)bytes, *text == '|' ? 2 : 1 };
        dialogue_feed(&rig->dialogue, input, rig->now_ms);
    }
}

static void act(struct rig *rig, const char *entry)
{
    struct dialogue *d = &rig->dialogue;
    long number = strtol(entry + 1, NULL, 10);
    if (*entry == '<')
        say(rig, entry + 1);
    else if (*entry == '+')
        rig->now_ms += number;
    else if (*entry == 'S')
        dialogue_send(d, (const uint8_t *)"\x11\xab", 2);
    else if (*entry == 'P')
        dialogue_answer_pin(d, true);
    else
        dialogue_release(d, (unsigned)number, *entry == 'C');
    assert_true(dialogue_advance(d, rig->now_ms) > rig->now_ms);
}

static void test_transcript(void **state)
{
    static const struct dialogue_ops ops = { on_write,    on_arrived, on_sent,  on_wants_pin,
                                             on_unlocked, on_changed, on_silent };
    static const struct config_modem settings = { .pin = "1234",
                                                  .reports = "auto",
                                                  .init = "",
                                                  .poll = { 30000 },
                                                  .timeout = { 10000 },
                                                  .send_timeout = { 300000 } };
    const struct transcript *c = *state;
    struct rig rig = { 0 };
    dialogue_start(&rig.dialogue, &settings, &ops, &rig, 0);
    for (const char *const *entry = c->entries; *entry; entry++) {
        const char *next = rig.count ? rig.events[0] : "nothing";
        if (strchr(">!", **entry)) {
            assert_string_equal(next, *entry);
            memmove(rig.events, rig.events + 1, --rig.count * sizeof rig.events[0]);
        } else if (**entry == '=') {
            assert_int_equal(rig.dialogue.status.ready, (*entry)[1] == '1');
            assert_non_null(strstr(rig.dialogue.status.error, *entry + 2));
        } else {
            assert_string_equal(next, "nothing");
            act(&rig, *entry);
        }
    }
    assert_string_equal(rig.count ? rig.events[0] : "nothing", "nothing");
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, transcripts, test_transcript);
    return failures;
}
