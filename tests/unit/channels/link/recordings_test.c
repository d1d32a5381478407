/* Asterisk's recorded bursts, played into our links in both roles. It does not wait for our
 * timers, so each burst is played as soon as the one of ours before it has ended. */
#include <stdlib.h>

#include <jansson.h>
#include <sndfile.h>

#include "gateway/base/text.h"
#include "tests/unit/channels/link/rig.h"

enum { SILENCE_SAMPLES = 160 };

struct track {
    int16_t *samples;
    size_t count, at;
};

static const char *string_at(json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static struct track load(json_t *recording, const char *side)
{
    char name[128];
    TEXT_FORMAT(name, "recordings/%s", string_at(json_object_get(recording, "files"), side));
    SF_INFO info = { 0 };
    SNDFILE *file = sf_open(unit_shared_path(name), SFM_READ, &info);
    assert_non_null(file);
    struct track track = { memory_zeroed((size_t)info.frames, sizeof(int16_t)), (size_t)info.frames,
                           0 };
    assert_int_equal(sf_read_short(file, track.samples, info.frames), info.frames);
    sf_close(file);
    return track;
}

static bool play_burst(struct rig_end *end, struct track *track)
{
    while (track->at < track->count && !track->samples[track->at])
        track->at++;
    size_t start = track->at;
    for (size_t quiet = 0; track->at < track->count && quiet < SILENCE_SAMPLES; track->at++)
        quiet = track->samples[track->at] ? 0 : quiet + 1;
    rig_play(end, track->samples + start, track->at - start);
    return track->at > start;
}

static void answer(json_t *recording, bool p2, bool submit)
{
    struct rig_end end;
    struct track track = load(recording, submit ? "phone" : "centre");
    rig_open(&end, (struct rig_setup){ .protocol = p2 ? "p2" : "p1",
                                       .role = submit ? LINK_CENTRE : LINK_PHONE });
    rig_expect(&end, p2 ? "EST" : "93006d");
    size_t index;
    json_t *message;
    json_array_foreach(json_object_get(recording, "messages"), index, message)
    {
        end.events.len = 0;
        assert_true(play_burst(&end, &track));
        rig_expect(&end, p2 ? "150604001f010000c1" : "95..");
        assert_string_equal(end.last.parties[0].address.text,
                            string_at(message, "address") +
                                (string_at(message, "address")[0] == '+'));
        if (string_at(message, "text")) {
            char *expected = memory_format("%s: %s\n", string_at(message, "address"),
                                           string_at(message, "text"));
            assert_string_equal(rig_events(&end), expected);
            free(expected);
        }
    }
    assert_true(play_burst(&end, &track));
    assert_int_equal(rig_run_out(&end), LINK_END_RELEASED);
    rig_close(&end);
    free(track.samples);
}

static void call(json_t *recording, bool p2, bool submit)
{
    struct rig_end end;
    struct track track = load(recording, submit ? "centre" : "phone");
    size_t count = json_array_size(json_object_get(recording, "messages"));
    rig_open(&end, (struct rig_setup){ p2 ? "p2" : "p1", submit ? LINK_PHONE : LINK_CENTRE,
                                       .calling = true });
    for (size_t i = 0; i < count; i++)
        rig_add_text(&end, submit ? TPDU_SUBMIT : TPDU_DELIVER, "Hi");
    for (size_t i = 0; i <= count; i++) {
        assert_true(play_burst(&end, &track));
        rig_expect(&end, i == count ? (p2 ? "1700e9" : "94006c")
                         : !p2      ? "91.."
                         : submit   ? "10.."
                                    : "11..");
    }
    assert_int_equal(play_burst(&end, &track), p2);
    assert_int_equal(rig_run_out(&end), LINK_END_RELEASED);
    char *expected = rig_repeat("delivered 1\n", count);
    assert_string_equal(rig_events(&end), expected);
    free(expected);
    rig_close(&end);
    free(track.samples);
}

static void test_every_recording(void **state)
{
    (void)state;
    json_t *manifest =
        json_load_file(unit_shared_path("recordings/manifest.json"), JSON_ALLOW_NUL, NULL);
    json_t *recordings = json_object_get(manifest, "recordings"), *recording;
    assert_true(json_array_size(recordings) >= 16);
    size_t index;
    json_array_foreach(recordings, index, recording)
    {
        bool p2 = json_integer_value(json_object_get(recording, "protocol")) == 2;
        bool submit = text_equal(string_at(recording, "direction"), "submit");
        print_message("%s\n", string_at(recording, "name"));
        answer(recording, p2, submit);
        call(recording, p2, submit);
    }
    json_decref(manifest);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_every_recording) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
