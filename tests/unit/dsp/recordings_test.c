/* The receiver on calls that Asterisk made. */
#include "tests/unit/unit.h"

#include <jansson.h>
#include <sndfile.h>
#include <string.h>

#include "dsp/modem.h"
#include "gateway/base/text.h"

enum { CALL_SAMPLES_MAX = 10 * MODEM_RATE_HZ };

struct tally {
    json_t *call;
    size_t next[2]; /* for each side, the frame that is due */
    size_t frames, empty, others;
};

static const char *const sides[] = { "phone", "centre" };

static void on_frame(void *arg, const struct modem_frame *frame)
{
    struct tally *tally = arg;
    if (frame->verdict == MODEM_FRAME_EMPTY) {
        tally->empty++;
        return;
    }
    char hex[2 * MODEM_FRAME_MAX + 1] = "";
    for (size_t i = 0; i < frame->len; i++)
        snprintf(&hex[2 * i], 3, "%02x", frame->bytes[i]);
    for (size_t side = 0; side < 2 && frame->verdict == MODEM_FRAME_OK; side++) {
        json_t *sent = json_object_get(json_object_get(tally->call, "frames"), sides[side]);
        const char *due = json_string_value(json_array_get(sent, tally->next[side]));
        if (due && strcmp(due, hex) == 0 && frame->standard == MODEM_V23) {
            tally->next[side]++;
            tally->frames++;
            return;
        }
    }
    tally->others++;
}

static void add_side(int16_t *mix, json_t *call, size_t side)
{
    static int16_t samples[CALL_SAMPLES_MAX];
    char name[128];
    json_t *file_name = json_object_get(json_object_get(call, "files"), sides[side]);
    assert_true(TEXT_FORMAT(name, "recordings/%s", json_string_value(file_name)));
    SF_INFO info = { 0 };
    SNDFILE *file = sf_open(unit_shared_path(name), SFM_READ, &info);
    assert_non_null(file);
    sf_count_t count = sf_read_short(file, samples, CALL_SAMPLES_MAX);
    sf_close(file);
    for (sf_count_t i = 0; i < count; i++)
        mix[i] = (int16_t)(mix[i] + samples[i]);
}

static void hear(struct tally *tally, size_t first_side, size_t last_side)
{
    static int16_t mix[CALL_SAMPLES_MAX];
    memset(mix, 0, sizeof mix);
    for (size_t side = first_side; side <= last_side; side++)
        add_side(mix, tally->call, side);
    struct modem_rx *rx = modem_rx_new(on_frame, tally);
    modem_rx_feed(rx, mix, CALL_SAMPLES_MAX);
    assert_false(modem_rx_busy(rx));
    modem_rx_free(rx);
}

static const struct mixing {
    const char *name;
    bool mixed;
} mixings[] = { { "each side alone", false }, { "both sides mixed", true } };

static void test_every_frame_is_heard(void **state)
{
    const struct mixing *mixing = *state;
    json_t *manifest = json_load_file(unit_shared_path("recordings/manifest.json"), 0, NULL);
    json_t *calls = json_object_get(manifest, "recordings");
    struct tally tally = { 0 };
    for (size_t i = 0; i < json_array_size(calls); i++) {
        tally.call = json_array_get(calls, i);
        tally.next[0] = tally.next[1] = 0;
        hear(&tally, 0, mixing->mixed ? 1 : 0);
        if (!mixing->mixed)
            hear(&tally, 1, 1);
    }
    json_decref(manifest);
    assert_int_equal(tally.frames, 70);
    assert_int_equal(tally.empty, 2);
    assert_int_equal(tally.others, 0);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, mixings, test_every_frame_is_heard);
    return failures;
}
