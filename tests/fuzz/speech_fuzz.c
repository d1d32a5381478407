/* A language byte, then a message. Its script must hold nothing that an engine could obey. */
#include "tests/fuzz/fuzz.h"

#include "gateway/locale/spoken/script.h"
#include "gateway/numbering/dialplan.h"

void fuzz_input(struct reader input)
{
    const struct language *listener = language_list[fuzz_byte(&input) % LANGUAGE_COUNT];
    if (!fuzz_is_utf8(input.next, input.left))
        return;
    char *text = fuzz_string(input), sender[NUMBER_SIZE];
    TEXT_COPY(sender, text);
    free(text);

    struct writer script = { 0 };
    script_heading(&script, listener, sender, &(struct timestamp){ 1773497366, 3600 });
    script_text(&script, script_language(listener, input), input);
    REQUIRE(fuzz_is_utf8(script.bytes, script.len));
    for (size_t i = 0; i < script.len; i++)
        REQUIRE(script.bytes[i] >= ' ' && !strchr("[]<>&\\{}|\177", script.bytes[i]));
    writer_free(&script);
}
