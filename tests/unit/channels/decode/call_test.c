/* Frames with good checksums and mangled contents, through every reader that the links use. */
#include "channels/decode/call.h"
#include "channels/decode/dialogue.h"
#include "channels/link/p2/frames.h"
#include "gateway/base/hex.h"
#include "gateway/base/text.h"
#include "tests/unit/unit.h"

static const char *const originals[] = {
    "91 01010a81109900102000000bc8329bfd06dddf723619",
    "96 01c30062304151906240",
    "10 1800 10010000 130400486f6ce1 180a0030313939303030313032",
    "15 0400 1f010000",
    "84 00 b1170002 313233ff30 32362d30332d31342031353a3039 c4e3",
    "84 01 b11b0003 4943503030303031 54512020202020202020 ccecc6f8ff c7e7",
    "84 02 b30c0301 3fff03ff61ff62ff63ff",
    "87 03 00 020103",
    "84 03 b3060401 3fff1422",
    "87 04 00 04b1b1bea9",
    "84 04 b2020002",
    "87 05 00 01 3131302a3123313230 ff c4e3bac3",
};

static struct burst mangled(const char *original, uint64_t *seed)
{
    uint8_t bytes[FRAME_PAYLOAD_MAX] = { 0 };
    struct writer content = WRITER_OVER(bytes, sizeof bytes);
    assert_int_equal(hex_decode(original, &content, NULL), SMC_OK);
    size_t len = content.len - 1;
    for (uint32_t changes = unit_random(seed) % 3; changes; changes--)
        bytes[1 + unit_random(seed) % len] =
            (uint8_t)(unit_random(seed) % 2 ? unit_random(seed) : 0xff);
    if (unit_random(seed) % 4 == 0)
        len = unit_random(seed) % (len + 8);
    struct frame frame = frame_make(bytes[0], bytes + 1, len);
    struct burst burst = { .len = frame.len };
    memcpy(burst.bytes, frame.bytes, frame.len);
    return burst;
}

static void test_mangled_frames_are_read_or_refused(void **state)
{
    (void)state;
    uint64_t seed = 1;
    struct call call = { .protocol = CALL_UNKNOWN };
    unsigned texts = 0, problems = 0;
    for (size_t round = 0; round < 500 * COUNT_OF(originals); round++) {
        struct burst burst = mangled(originals[round % COUNT_OF(originals)], &seed);
        json_t *meaning = call_explain(&call, &burst);
        bool has_text = json_object_get(meaning, "text"),
             has_problem = json_object_get(meaning, "problem");
        assert_false(has_text && has_problem);
        texts += has_text;
        problems += has_problem;
        struct writer turn = { 0 };
        dialogue_write(meaning, &turn);
        assert_int_equal(text_valid_utf8_len((const char *)turn.bytes, turn.len), turn.len);
        writer_free(&turn);
        json_decref(meaning);
    }
    assert_true(texts > 500 && problems > 500);
    call_free(&call);
}

/* Its type is DATA's, and the low bits of its length may look like those of a SUBMIT. */
static void test_a_first_segment_of_info_mt_is_the_centres(void **state)
{
    (void)state;
    struct frame frame = frame_make(P2_INFO_MT | P2_MORE, (uint8_t[]){ 0x41, 0, 0x10, 1, 0, 0 }, 6);
    struct burst segment = { .len = frame.len };
    struct burst opening = { .next = &segment, .verdict = MODEM_FRAME_EMPTY };
    memcpy(segment.bytes, frame.bytes, frame.len);
    struct call call = { .protocol = CALL_UNKNOWN };
    json_decref(call_explain(&call, &opening));
    json_t *meaning = call_explain(&call, &segment);
    assert_string_equal(json_string_value(json_object_get(meaning, "type")), "INFO-MT");
    assert_string_equal(json_string_value(json_object_get(meaning, "from")), "centre");
    json_decref(meaning);
    call_free(&call);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_mangled_frames_are_read_or_refused),
        cmocka_unit_test(test_a_first_segment_of_info_mt_is_the_centres),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
