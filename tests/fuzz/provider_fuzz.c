/* A dialect byte, a status byte, and then whatever an HTTP provider says. */
#include "tests/fuzz/fuzz.h"

#include "gateway/provider/answer.h"

static bool is_sound(const char *text)
{
    return fuzz_is_utf8(text, strlen(text));
}

void fuzz_input(struct reader input)
{
    struct provider provider = provider_new("p");
    provider.dialect = &provider_dialects[fuzz_byte(&input) % PROVIDER_DIALECT_COUNT];
    long status = 152 + fuzz_byte(&input); /* '0' is 200 */
    char *raw = fuzz_string(input);
    struct utterance said = { json_loads(raw, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL), raw };
    TEXT_COPY(provider.token, "token");

    struct provider_answer answer = provider_read_answer(&provider, status, &said, "ours");
    REQUIRE(answer.meaning != MEANING_NONE && is_sound(answer.detail));
    REQUIRE(answer.meaning == MEANING_ACCEPTED ? json_array_size(answer.ids) > 0
                                               : *answer.detail != 0);
    json_decref(answer.ids);

    struct peer_receipt receipt;
    if (provider_read_receipt(&provider, &said, NULL, &receipt))
        REQUIRE(receipt.cause != CAUSE_NONE && *receipt.ids[0] && is_sound(receipt.detail));

    struct provider_text text;
    if (provider_read_text(&provider, fuzz_config(), &said, &text, NULL) == SMC_OK) {
        REQUIRE(is_sound(text.sender) && is_sound(text.called) && text.body.count > 0);
        fuzz_check_body(&text.body);
    }
    body_free(&text.body);
    json_decref(said.json);
    free(raw);
}
