/* An options byte, then a text. Cut into parts and joined again, it must be unchanged. */
#include "tests/fuzz/fuzz.h"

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

    struct writer joined = { 0 };
    REQUIRE(body_text(&body, &joined));
    REQUIRE(options.transliterate || fuzz_equal(&joined, input));
    if (body_to_gsm(&body, &gsm))
        fuzz_check_body(&gsm);
    writer_free(&joined);
    body_free(&gsm);
    body_free(&body);
}
