#include "tests/fuzz/fuzz.h"

#include <stdio.h>

int fuzz_entry(const uint8_t *bytes, size_t len) __asm__("LLVMFuzzerTestOneInput");

int fuzz_entry(const uint8_t *bytes, size_t len)
{
    fuzz_input((struct reader){ bytes, len });
    return 0;
}

void fuzz_fail(const char *condition, const char *file, int line)
{
    fprintf(stderr, "%s:%d: required: %s\n", file, line, condition);
    abort();
}

const struct config *fuzz_config(void)
{
    static struct config *config;
    if (!config)
        REQUIRE(config_load(&(struct config_source){ 0 }, &config, NULL) == SMC_OK);
    return config;
}

uint8_t fuzz_byte(struct reader *input)
{
    uint8_t byte = 0;
    return reader_u8(input, &byte) ? byte : 0;
}

char *fuzz_string(struct reader input)
{
    char *text = memory_zeroed(input.left + 1, 1);
    memcpy(text, input.next, input.left);
    return text;
}

bool fuzz_is_utf8(const void *bytes, size_t len)
{
    return len == 0 || text_valid_utf8_len(bytes, len) == len;
}

bool fuzz_equal(const struct writer *written, struct reader expected)
{
    return written->len == expected.left &&
           (expected.left == 0 || memcmp(written->bytes, expected.next, expected.left) == 0);
}

void fuzz_check_fault(const struct fault *fault)
{
    REQUIRE(fault->code != SMC_OK && *fault->detail);
    REQUIRE(fuzz_is_utf8(fault->detail, strlen(fault->detail)));
    REQUIRE(fuzz_is_utf8(fault->field, strlen(fault->field)));
}

void fuzz_check_body(const struct body *body)
{
    REQUIRE(body->count <= BODY_PARTS_MAX);
    for (size_t i = 0; i < body->count; i++)
        REQUIRE(user_data_check(&body->parts[i], NULL) == SMC_OK);
    struct writer text = { 0 };
    body_text(body, &text);
    REQUIRE(fuzz_is_utf8(text.bytes, text.len));
    writer_free(&text);
}
