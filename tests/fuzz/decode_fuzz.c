/* The bursts of a recording, each an event as call.h describes them. What `smcgw decode` prints
 * for them must be valid UTF-8 that cannot steer a terminal. */
#include "tests/fuzz/fuzz.h"

#include "channels/decode/call.h"
#include "channels/decode/dialogue.h"
#include "tests/fuzz/call.h"

static bool take_keys(struct reader *input, struct burst *out)
{
    struct reader keys;
    if (!reader_lv(input, &keys) || !keys.left)
        return false;
    out->kind = BURST_DTMF;
    while (keys.left && out->kind == BURST_DTMF) {
        char key = call_take_key(&keys);
        if (key != TONES_CAS)
            out->bytes[out->len++] = (uint8_t)key;
        else if (!out->len)
            out->kind = BURST_CAS;
    }
    return true;
}

static bool take_burst(struct reader *input, struct burst *out)
{
    enum call_event event = fuzz_byte(input) % 8;
    struct modem_frame frame;
    *out = (struct burst){ .level_dbm0 = -16 };
    if (event > CALL_LEADER)
        return event == CALL_KEYS && take_keys(input, out);
    if (!call_take_heard(input, event, &frame))
        return false;
    out->verdict = frame.verdict;
    out->len = frame.len;
    memcpy(out->bytes, frame.bytes, frame.len);
    return true;
}

static void check_meaning(json_t *meaning)
{
    struct writer turn = { 0 };
    dialogue_write(meaning, &turn);
    REQUIRE(fuzz_is_utf8(turn.bytes, turn.len));
    for (size_t i = 0; i < turn.len; i++)
        REQUIRE(turn.bytes[i] == '\n' || (turn.bytes[i] >= ' ' && turn.bytes[i] != 0x7f));
    writer_free(&turn);
}

void fuzz_input(struct reader input)
{
    static struct burst bursts[64];
    size_t count = 0;
    while (input.left && count < COUNT_OF(bursts))
        count += take_burst(&input, &bursts[count]);
    for (size_t i = 1; i < count; i++)
        bursts[i - 1].next = &bursts[i];

    struct call call = { 0 };
    for (size_t i = 0; i < count; i++) {
        json_t *meaning = call_explain(&call, &bursts[i]);
        if (meaning)
            check_meaning(meaning);
        json_decref(meaning);
    }
    call_free(&call);
}
