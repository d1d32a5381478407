#include "gateway/cli/remote/diagnosis.h"

#include <stdarg.h>

#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/subscriber.h"

/* A telephone sends at about -13 dBm0, and a line should lose far less than the difference. */
enum { LEVEL_LOW_DBM0 = -30, SNR_LOW_DB = 15, GAIN_STEP_DB = 3 };

#define CALLER_ID_ADVICE                                                                           \
    "The telephone must recognise the centre by its caller ID. Make its receive centre the "       \
    "number in centre.calling_number, and turn caller ID on in the router or adapter. If it "      \
    "shows a number with a digit more or less, change the line's caller_id_suffix."
#define AUDIO_ADVICE                                                                               \
    "Use G.711 alone and a fixed jitter buffer, with no echo canceller or silence suppression."

/* What an outcome says of the call, where the telephone's modem was not reached. */
static const struct ending {
    const char *outcome, *found, *advice;
} endings[] = {
    { "no_answer", "it rang, but the telephone's modem did not answer", CALLER_ID_ADVICE },
    { "not_sms_phone", "it was answered, but no modem was heard",
      "A person or an answering machine may have picked up, or the line's protocol is "
      "wrong. " CALLER_ID_ADVICE },
    { "busy", "the line is busy", "Hang up, and try again." },
    { "unassigned", "the far end does not know this number",
      "In a router, assign the centre's account to the telephone's port. On a trunk, check "
      "dial_rules." },
    { "unreachable", "the far end turned the call down",
      "Check that the telephone is plugged in, and that nothing blocks the centre's number." },
    { "no_route", "no port has this line", "Check the route and the ports with `smcgw status`." },
};

__attribute__((format(printf, 4, 5))) static void note(json_t *findings, const char *check,
                                                       const char *advice, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    json_array_append_new(findings,
                          json_pack("{ss sb so? ss?}", "check", check, "ok", !advice, "found",
                                    json_vsprintf(format, args), "advice", advice));
    va_end(args);
}

struct advice {
    char text[256];
};

static struct advice advise_setting(const char *number, const char *fields)
{
    struct advice advice;
    TEXT_FORMAT(advice.text, "Run: smcgw subscriber set '%s' %s", number, fields);
    return advice;
}

bool diagnose_record(json_t *findings, const char *number, const json_t *line)
{
    const struct {
        bool holds;
        const char *found, *fields;
    } obstacles[] = {
        { !json_member_integer(line, "subscribed"), "it is not a subscriber, so texts are spoken",
          "subscribed=true" },
        { !json_member_integer(line, "clip"), "it is marked as having no caller ID", "clip=true" },
        { json_member_integer(line, "suspended") != 0, "it is suspended", "suspended=false" },
        { json_is_object(json_object_get(line, "transfer")),
          "its texts are transferred to another number", "transfer=" },
    };
    for (size_t i = 0; i < COUNT_OF(obstacles); i++) {
        if (!obstacles[i].holds)
            continue;
        note(findings, "line", advise_setting(number, obstacles[i].fields).text, "%s",
             obstacles[i].found);
        return false;
    }
    note(findings, "line", NULL, "a subscriber with the protocol %s",
         json_member_text(line, "protocol"));
    return true;
}

bool diagnose_registration(json_t *findings, const json_t *login)
{
    const char *state = json_member_text(login, "state");
    const char *address = json_member_text(login, "address");
    struct advice advice;
    if (text_equal(state, "registered")) {
        note(findings, "device", NULL, "registered from %s", address);
        return true;
    }
    if (text_equal(state, "unreachable")) {
        note(findings, "device", "Check that it is switched on, and its network or firewall.",
             "it registered from %s, but no longer answers", address);
        return false;
    }
    TEXT_FORMAT(advice.text,
                "In the router or adapter, check the registrar's address, the user %s and its "
                "password. registrar.listen must be set, and its UDP port open. The centre's log "
                "shows a failed login; `smcgw device add` makes a new password.",
                json_member_text(login, "user"));
    note(findings, "device", advice.text, "not registered");
    return false;
}

struct frame_counts {
    int heard, damaged, complaints;
};

/* Protocol 1 asks for a damaged frame again with ERROR. Its NACK refuses the message itself. */
static struct frame_counts count_frames(const json_t *trace, const char *protocol)
{
    const json_t *frames = json_object_get(trace, "frames");
    const char *complaint = text_equal(protocol, "p1") ? "ERROR" : "NACK";
    struct frame_counts counts = { 0 };
    for (size_t i = 0; i < json_array_size(frames); i++) {
        const json_t *frame = json_array_get(frames, i);
        if (!text_equal(json_member_text(frame, "from"), "telephone"))
            continue;
        bool ok = json_member_integer(frame, "ok");
        counts.heard += ok;
        counts.damaged += !ok;
        counts.complaints += ok && text_equal(json_member_text(frame, "type"), complaint);
    }
    return counts;
}

static void diagnose_packets(json_t *findings, const json_t *packets)
{
    static const char advice[] =
        "Connect the centre and the adapter by cable, not Wi-Fi. Late packets count as lost, so "
        "try a longer jitter_buffer too.";
    double far_percent = json_number_value(json_object_get(packets, "far_loss_percent"));
    long long lost = json_member_integer(packets, "lost");
    long long expected = json_member_integer(packets, "expected");
    if (lost > 0)
        note(findings, "network", advice, "%lld of %lld packets were lost on their way here", lost,
             expected);
    if (far_percent > 0)
        note(findings, "network", advice, "the far end says that %g%% of our packets were lost",
             far_percent);
    if (expected > 0 && lost <= 0 && far_percent <= 0)
        note(findings, "network", NULL, "none of %lld packets was lost", expected);
}

static void diagnose_signal(json_t *findings, const json_t *trace, struct frame_counts counts)
{
    long long level = json_member_integer(trace, "level_dbm0");
    long long snr = json_member_integer(trace, "snr_db");
    if (level && level < LEVEL_LOW_DBM0)
        note(findings, "signal",
             "In the adapter, raise the gain from the telephone to the network.",
             "the telephone is heard at too low a level, %lld dBm0", level);
    else if (level && !snr) /* DTMF's noise is not measured */
        note(findings, "signal", NULL, "the telephone is heard at %lld dBm0", level);
    else if (level && snr < SNR_LOW_DB)
        note(findings, "signal", "Check the telephone's cable. " AUDIO_ADVICE,
             "the line is noisy: the signal is only %lld dB above the noise", snr);
    else if (level)
        note(findings, "signal", NULL,
             "the telephone is heard at %lld dBm0, %lld dB above the noise", level, snr);
    if (counts.damaged)
        note(findings, "signal", AUDIO_ADVICE, "%d of the telephone's frames came damaged",
             counts.damaged);
}

static struct advice advise_gain(const json_t *line)
{
    long long gain_db = json_member_integer(line, "tx_gain_db") + GAIN_STEP_DB;
    char field[32];
    if (gain_db > TX_GAIN_DB_MAX)
        return (struct advice){ "More gain is not possible. " AUDIO_ADVICE };
    TEXT_FORMAT(field, "tx_gain_db=%lld", gain_db);
    return advise_setting(json_member_text(line, "number"), field);
}

static void diagnose_text(json_t *findings, const json_t *line, const char *outcome,
                          const char *detail, struct frame_counts counts)
{
    if (counts.complaints)
        note(findings, "signal", advise_gain(line).text,
             "the telephone hears us badly, and asked for %d repeat(s)", counts.complaints);
    if (text_equal(outcome, "delivered"))
        note(findings, "text", NULL, "the telephone took the text");
    else if (text_equal(outcome, "memory_full"))
        note(findings, "text", "Delete some of its texts.", "the telephone's memory is full");
    else if (text_equal(outcome, "refused"))
        note(findings, "text", "Check that its SMS service and its default box are turned on.",
             "the telephone refused the text%s", detail);
    else
        note(findings, "text", counts.complaints ? AUDIO_ADVICE : advise_gain(line).text,
             "the telephone did not acknowledge the text%s", detail);
}

void diagnose_attempt(json_t *findings, const json_t *line, const json_t *attempt)
{
    const char *outcome = json_member_text(attempt, "outcome");
    const char *said = json_member_text(attempt, "detail");
    const json_t *trace = json_object_get(attempt, "trace");
    struct frame_counts counts = count_frames(trace, json_member_text(line, "protocol"));
    const struct ending *ending = NULL;
    char detail[160] = "";
    if (!text_equal(json_member_text(attempt, "channel"), "text")) {
        note(findings, "call", "`smcgw route list` shows the routes.",
             "none was made: a route sends this line's texts out by %s",
             json_member_text(attempt, "channel"));
        return;
    }
    if (*said)
        TEXT_FORMAT(detail, " (%s)", said);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (text_equal(endings[i].outcome, outcome))
            ending = &endings[i];

    bool reached_modem = !ending && (counts.heard || counts.damaged);
    if (ending)
        note(findings, "call", ending->advice, "%s%s", ending->found, detail);
    else if (reached_modem)
        note(findings, "call", NULL, "the telephone's modem answered");
    else
        note(findings, "call",
             "Check that the far end takes G.711, and that no firewall stops the RTP ports.",
             "it failed before the telephone was heard%s", detail);
    diagnose_packets(findings, json_object_get(trace, "packets"));
    diagnose_signal(findings, trace, counts);
    if (reached_modem)
        diagnose_text(findings, line, outcome, detail, counts);
}

void diagnose_no_call(json_t *findings, const json_t *message)
{
    const char *why = json_member_text(message, "waiting_for");
    if (!*why)
        why = json_member_text(message, "reason");
    if (text_equal(json_member_text(message, "status"), "delivered"))
        why = "a route gives this number's texts to a tenant's inbox";
    note(findings, "call", "`smcgw status` shows the ports, and `smcgw route list` the routes.",
         "none was made: %s", *why ? why : "the text was still waiting for a line");
}
