#include "tests/unit/channels/link/rig.h"

#include <stdlib.h>

#include "dsp/line.h"
#include "dsp/modem.h"
#include "dsp/tones.h"
#include "gateway/base/hex.h"
#include "gateway/base/text.h"

enum { BLOCK_MS = RIG_BLOCK / 8, PATIENCE_MS = 400000, DAMAGE_MS = 100, DELAY_BLOCKS_MAX = 32 };

static const struct link_message *on_next(void *arg)
{
    struct rig_end *end = arg;
    return end->outgoing_taken < end->outgoing_count ? &end->outgoing[end->outgoing_taken++] : NULL;
}

static void on_sent(void *arg, const struct link_report *report)
{
    static const char *const results[] = { "delivered",  "refused",   "full",
                                           "unsuitable", "postponed", "interrupted" };
    struct writer *events = &((struct rig_end *)arg)->events;
    ((struct rig_end *)arg)->report = *report;
    writer_format(events, "%s %u", results[report->result], report->units_done);
    if (report->fcs)
        writer_format(events, " fcs %02x", report->fcs);
    if (report->detail && (report->result == LINK_REFUSED || report->result == LINK_UNSUITABLE))
        writer_format(events, " (%s)", report->detail);
    writer_text(events, report->transliterated ? " transliterated\n" : "\n");
}

static void on_received(void *arg, const struct link_message *message)
{
    struct rig_end *end = arg;
    const struct link_subscription *fields = message->subscription;
    char address[ADDRESS_TEXT_SIZE + 1];
    end->last = *message;
    for (size_t i = 0; i < message->party_count && !fields; i++) {
        writer_text(&end->events, address_format(&message->parties[i].address, address));
        if (message->parties[i].box >= 0)
            writer_format(&end->events, "*%d", message->parties[i].box);
        writer_text(&end->events, i + 1 < message->party_count ? "," : ": ");
    }
    if (fields)
        writer_format(&end->events, "%s/%s/%s: ", fields->provider, fields->service, fields->title);
    if (message->body.count == 1)
        user_data_text(message->body.parts, &end->events);
    else
        body_text(&message->body, &end->events);
    writer_u8(&end->events, '\n');
    if (!end->holds_answer)
        link_answer(end->link, &end->answer);
}

static void on_frame(void *arg, const struct link_frame *frame)
{
    struct rig_end *end = arg;
    end->combined += frame->combined > 0;
    if (!frame->sent)
        return;
    if (text_equal(frame->type, "DTMF"))
        writer_format(&end->frames, "keys %.*s", (int)frame->len, (const char *)frame->bytes);
    else if (frame->len == 0)
        writer_text(&end->frames, frame->type);
    else
        writer_hex(&end->frames, frame->bytes, frame->len);
    writer_u8(&end->frames, '\n');
    end->bursts++;
    end->last_sent_ms = frame->at_samples / 8;
}

static void prompt_next(struct rig_end *end)
{
    const struct link_prompt *prompt = end->prompts_left ? end->prompts++ : NULL;
    end->prompts_left -= prompt != NULL;
    assert_int_equal(link_prompt(end->link, prompt, NULL), SMC_OK);
}

static void on_requested(void *arg, uint32_t service_code)
{
    struct rig_end *end = arg;
    writer_format(&end->events, "service %08x\n", service_code);
    prompt_next(end);
}

static void on_replied(void *arg, const struct link_reply *reply)
{
    struct rig_end *end = arg;
    writer_text(&end->events, reply->confirmed ? "reply yes" : "reply");
    for (size_t i = 0; i < reply->chosen_count; i++)
        writer_format(&end->events, " %d", reply->chosen[i]);
    if (reply->problem || reply->text)
        writer_format(&end->events, " %s", reply->problem ? reply->problem : reply->text);
    writer_u8(&end->events, '\n');
    prompt_next(end);
}

static void on_prompted(void *arg, const struct link_prompt *prompt)
{
    struct rig_end *end = arg;
    writer_format(&end->events, "prompt %d %s", prompt->kind, prompt->text);
    for (size_t i = 0; i < prompt->option_count; i++)
        writer_format(&end->events, "|%s", prompt->options[i]);
    if (prompt->kind == LINK_PROMPT_INPUT)
        writer_format(&end->events, " %d-%d%s%s", prompt->min_len, prompt->max_len,
                      prompt->digits_only ? " digits" : "", prompt->hidden ? " hidden" : "");
    writer_u8(&end->events, '\n');
    if (end->replies)
        link_reply(end->link, end->replies++);
}

void rig_open(struct rig_end *end, struct rig_setup setup)
{
    static const struct link_host host = { on_next,      on_sent,    on_received, on_frame,
                                           on_requested, on_replied, on_prompted };
    *end = (struct rig_end){ .protocol = setup.protocol, .answer.stamp = { RIG_STAMP_S, 3600 } };
    struct config_source source = { .overrides = &setup.setting,
                                    .override_count = setup.setting != NULL };
    assert_int_equal(config_load(&source, &end->config, NULL), SMC_OK);
    end->link = link_new(setup.protocol, &(struct link_setup){ setup.role,
                                                               setup.calling,
                                                               end->config,
                                                               &host,
                                                               end,
                                                               setup.on_demand,
                                                               setup.service_code,
                                                               { 0 },
                                                               setup.plain_receiver });
    assert_non_null(end->link);
}

void rig_close(struct rig_end *end)
{
    link_free(end->link);
    config_free(end->config);
    for (size_t i = 0; i < end->outgoing_count; i++)
        body_free(&end->outgoing[i].body);
    writer_free(&end->events);
    writer_free(&end->frames);
    writer_free(&end->audio);
}

struct link_message *rig_add_text(struct rig_end *end, enum tpdu_type type, const char *text)
{
    assert_true(end->outgoing_count < RIG_MESSAGES_MAX);
    struct link_message *message = &end->outgoing[end->outgoing_count++];
    *message =
        (struct link_message){ .head = { .type = type, .mr = 1, .scts = { RIG_STAMP_S, 3600 } },
                               .parties = { { { ADDRESS_UNKNOWN, "0199000102" }, -1 } },
                               .party_count = 1,
                               .box = -1 };
    struct body_options options = { .reference = 7 };
    assert_int_equal(body_from_text(&message->body, text, strlen(text), &options, NULL), SMC_OK);
    return message;
}

const char *rig_events(struct rig_end *end)
{
    return writer_string(&end->events);
}

static void step(struct rig_end *end, const int16_t *in, int16_t out[RIG_BLOCK])
{
    end->end = link_step(end->link, in, out, RIG_BLOCK);
    end->now_ms += BLOCK_MS;
    writer_bytes(&end->audio, out, RIG_BLOCK * sizeof *out);
    assert_true(end->now_ms < PATIENCE_MS);
}

/* True if the link was silent meanwhile. */
static bool play_block(struct rig_end *end, const int16_t *samples, size_t count)
{
    static const int16_t silence[RIG_BLOCK];
    int16_t in[RIG_BLOCK] = { 0 }, out[RIG_BLOCK];
    if (samples)
        memcpy(in, samples, count * sizeof *in);
    step(end, in, out);
    return memcmp(out, silence, sizeof out) == 0;
}

void rig_play(struct rig_end *end, const int16_t *samples, size_t count)
{
    for (size_t at = 0; at < count; at += RIG_BLOCK)
        play_block(end, samples ? samples + at : NULL,
                   count - at < RIG_BLOCK ? count - at : RIG_BLOCK);
}

void rig_expect(struct rig_end *end, const char *expected)
{
    while (end->frames_read == end->frames.len && end->end == LINK_RUNNING)
        play_block(end, NULL, 0);
    char *line = memory_text(writer_string(&end->frames) + end->frames_read);
    line[strcspn(line, "\n")] = '\0';
    end->frames_read += strlen(line) + 1;
    size_t len = strlen(expected);
    if (len > 2 && text_equal(expected + len - 2, "..") && strlen(line) >= len)
        memcpy(line + len - 2, "..", sizeof "..");
    assert_string_equal(line, expected);
    if (text_starts_with(line, "keys "))
        while (end->now_ms < end->last_sent_ms + 120 * (strlen(line) - strlen("keys ")))
            play_block(end, NULL, 0);
    while (!play_block(end, NULL, 0))
        continue;
    free(line);
}

enum link_end rig_run_out(struct rig_end *end)
{
    while (end->end == LINK_RUNNING)
        play_block(end, NULL, 0);
    return end->end;
}

static void play_keys(struct rig_end *end, const char *keys)
{
    struct tones_tx *tx = tones_tx_new();
    int16_t block[RIG_BLOCK];
    tones_tx_start(tx, &(struct tones_style){ -16, 50, 50 }, keys);
    for (size_t count; (count = tones_tx_fill(tx, block, RIG_BLOCK));)
        play_block(end, block, count);
    tones_tx_free(tx);
}

static void play_frame(struct rig_end *end, char *hex, float level_dbm0, struct modem_burst burst)
{
    struct writer bytes = { 0 };
    char *plus = strchr(hex, '+');
    if (plus)
        *plus = '\0';
    if (!text_equal(hex, "EST"))
        assert_int_equal(hex_decode(hex, &bytes, NULL), SMC_OK);
    unsigned sum = 0;
    for (size_t i = 0; i < bytes.len; i++)
        sum += bytes.bytes[i];
    if (plus)
        writer_u8(&bytes, (uint8_t)-sum);

    struct modem_tx *tx = modem_tx_new();
    int16_t block[RIG_BLOCK];
    burst.level_dbm0 = level_dbm0;
    modem_tx_start(tx, &burst, bytes.bytes, bytes.len);
    for (size_t count; (count = modem_tx_fill(tx, block, RIG_BLOCK));)
        play_block(end, block, count);
    rig_play(end, NULL, 3 * RIG_BLOCK);
    modem_tx_free(tx);
    writer_free(&bytes);
}

static struct modem_burst burst_of(const char *protocol)
{
    if (text_starts_with(protocol, "ydt"))
        return (struct modem_burst){ MODEM_BELL202, 0, 80, 40, 5 };
    return (struct modem_burst){ MODEM_V23, 0, text_equal(protocol, "p2") ? 300 : 0, 80, 5 };
}

void rig_script(struct rig_end *end, const char *script)
{
    char *copy = memory_text(script), *rest = copy;
    for (char *line; (line = strsep(&rest, "\n")) && *line;) {
        const char *verb = strsep(&line, " ");
        if (text_equal(verb, "<"))
            rig_expect(end, line);
        else if (text_equal(verb, "answer"))
            link_answer(end->link, &end->answer);
        else if (text_equal(verb, "quiet"))
            rig_play(end, NULL, LINK_MS(strtoul(line, NULL, 10)));
        else if (text_equal(line, "CAS"))
            play_keys(end, (char[]){ TONES_CAS, 0 });
        else if (text_starts_with(line, "keys "))
            play_keys(end, line + strlen("keys "));
        else
            play_frame(end, line, text_equal(verb, "echo") ? -36 : -16, burst_of(end->protocol));
    }
    assert_string_equal(writer_string(&end->frames) + end->frames_read, "");
    free(copy);
}

static void spoil(const struct rig_end *from, const struct rig_line *line, int side, int16_t *block)
{
    uint32_t into_ms = from->now_ms - from->last_sent_ms, at_ms = line->from[side].damage_at_ms;
    if (line->from[side].fault == RIG_HOLES &&
        into_ms / BLOCK_MS == (at_ms + from->bursts % 3 * DAMAGE_MS) / BLOCK_MS)
        memset(block, 0, RIG_BLOCK * sizeof *block);
    if (from->bursts != line->from[side].burst)
        return;
    if (line->from[side].fault == RIG_LOSE ||
        (line->from[side].fault == RIG_DAMAGE && into_ms > at_ms && into_ms <= at_ms + DAMAGE_MS))
        memset(block, 0, RIG_BLOCK * sizeof *block);
}

void rig_connect(struct rig_end *caller, struct rig_end *answerer, const struct rig_line *line)
{
    struct rig_end *ends[] = { caller, answerer };
    struct line *lines[2];
    int16_t sent[2][RIG_BLOCK] = { 0 }, in_flight[2][DELAY_BLOCKS_MAX][RIG_BLOCK] = { 0 };
    unsigned delay = line->delay_ms / BLOCK_MS + 1, since_end = 0;
    for (int side = 0; side < 2; side++)
        lines[side] =
            line_new(&(struct line_model){ .seed = 2 * line->seed + 1u + (unsigned)side,
                                           .loss_ratio = line->loss_ratio,
                                           .echo_ratio = line->echo_ratio,
                                           .echo_delay_samples = LINK_MS(2 * line->delay_ms),
                                           .noise_rms = line->noise_rms,
                                           .alaw = true });
    for (unsigned block = 0; since_end < delay + 4; block++) {
        int16_t heard[2][RIG_BLOCK];
        for (int side = 0; side < 2; side++)
            line_pass(lines[side], in_flight[!side][block % delay], sent[side], heard[side],
                      RIG_BLOCK);
        for (int side = 0; side < 2; side++) {
            step(ends[side], heard[side], sent[side]);
            memcpy(in_flight[side][block % delay], sent[side], sizeof sent[side]);
            spoil(ends[side], line, side, in_flight[side][block % delay]);
        }
        since_end += caller->end != LINK_RUNNING || answerer->end != LINK_RUNNING;
    }
    for (int side = 0; side < 2; side++) {
        link_hang_up(ends[side]->link);
        line_free(lines[side]);
    }
}

void rig_run_transcript(void **state)
{
    const struct rig_transcript *row = *state;
    struct rig_end end;
    rig_open(&end, row->setup);
    for (size_t i = 0; i < COUNT_OF(row->texts) && row->texts[i]; i++)
        rig_add_text(&end, row->setup.role == LINK_PHONE ? TPDU_SUBMIT : TPDU_DELIVER,
                     row->texts[i]);
    if (row->prepare)
        row->prepare(&end);
    rig_script(&end, row->script);
    assert_int_equal(rig_run_out(&end), row->end);
    rig_script(&end, "");
    assert_string_equal(rig_events(&end), row->events ? row->events : "");
    rig_close(&end);
}

void rig_hold_answer(struct rig_end *end)
{
    end->holds_answer = true;
}

void rig_fill_memory(struct rig_end *end)
{
    end->answer.fcs = FCS_STORAGE_FULL;
}

char *rig_repeat(const char *text, size_t times)
{
    struct writer out = { 0 };
    while (times--)
        writer_text(&out, text);
    return writer_string(&out);
}
