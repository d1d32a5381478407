/* A medium byte, then the text of a keyword command. */
#include "tests/fuzz/fuzz.h"

#include "gateway/locale/keyword.h"
#include "gateway/service/subscriber/command/parse.h"

void fuzz_input(struct reader input)
{
    static const enum channel media[] = { CHANNEL_NONE, CHANNEL_FAX, CHANNEL_MAIL };
    enum channel medium = media[fuzz_byte(&input) % COUNT_OF(media)];
    if (!fuzz_is_utf8(input.next, input.left))
        return;
    struct keyword_command command = { 0 };
    const struct language *language = language_list[input.left % LANGUAGE_COUNT];
    const char *value = command.complaint.value;
    if (!command_parse(fuzz_config(), language, input, medium, &command))
        REQUIRE(fuzz_is_utf8((const uint8_t *)value, strlen(value)));
    else
        REQUIRE(command.list_count <= LISTS_MAX &&
                fuzz_is_utf8(command.text.next, command.text.left));
    contact_list_clear(&command.named);

    int box;
    struct reader text;
    if (keyword_read_box(input, &box, &text))
        REQUIRE(box >= 0 && box <= 9 && fuzz_is_utf8(text.next, text.left));
}
