/* An options byte, then a text. Cut into parts and joined again, it must be unchanged, but
 * that a letter and its combining accent may become one. */
#include "tests/fuzz/fuzz.h"

#include "gateway/sms/unicode.h"

void fuzz_input(struct reader input)
{
    uint8_t flags = fuzz_byte(&input);
    struct body_options options = { .transliterate = flags & 1, .wide_reference = flags & 2 };
    const char *text = (const char *)input.next;
    struct body body = { 0 }, gsm = { 0 };
    struct fault fault = { 0 };
    if (body_from_text(&body, text, input.left, &options, &fault)) {
        fuzz_check_fault(&fault);
        return;
    }
    fuzz_check_body(&body);
    REQUIRE(body_is_complete(&body));
    REQUIRE(body_count_parts(text, input.left, &options) == body.count);

    struct writer joined = { 0 }, composed = { 0 };
    unicode_compose(text, input.left, &composed);
    REQUIRE(body_text(&body, &joined));
    REQUIRE(options.transliterate || fuzz_equal(&joined, input) ||
            fuzz_equal(&joined, (struct reader){ composed.bytes, composed.len }));
    if (body_to_gsm(&body, &gsm))
        fuzz_check_body(&gsm);
    writer_free(&composed);
    writer_free(&joined);
    body_free(&gsm);
    body_free(&body);
}
