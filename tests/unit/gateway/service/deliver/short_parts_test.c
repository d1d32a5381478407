#include "tests/unit/unit.h"

#include "gateway/base/text.h"
#include "gateway/service/deliver/short_parts.h"

enum { NOW_MS = 1000000 };

static const struct row {
    const char *name, *character;
    size_t characters, parts; /* 0 parts: it is left as it was */
    const char *setting, *form;
    unsigned units_done;
    bool mended, whole_texts;
    uint8_t pid;
} rows[] = {
    { "a full text", "a", 160, .parts = 4 },
    { "just too long for one part", "a", 51, .parts = 2 },
    { "short already", "a", 50, .parts = 0 },
    { "escapes stay whole", "€", 79, .parts = 4 },
    { "surrogate pairs stay whole", "😀", 35, .parts = 4 },
    { "no more parts than a telephone joins", "a", 400, .parts = 4 },
    { "as many as that already", "a", 500, .parts = 0 },
    { "unless it joins more", "a", 500, 10, .setting = "p1.short_parts_max=255" },
    { "switched off", "a", 160, .setting = "p1.short_part=0" },
    { "a telephone that cannot join", "a", 160, .whole_texts = true },
    { "a line that has been mended", "a", 160, .mended = true },
    { "a text that began in short parts", "a", 160, 4, .form = "p1/short4", 1, .mended = true },
    { "a text that began in long ones", "a", 200, .form = "p1", 1 },
    { "a replacement", "a", 160, .pid = 0x41 },
};

static void test_cut(void **state)
{
    const struct row *row = *state;
    struct config *config;
    struct config_source source = { .overrides = &row->setting,
                                    .override_count = row->setting != NULL };
    assert_int_equal(config_load(&source, &config, NULL), SMC_OK);
    struct subscriber line = { .whole_texts = row->whole_texts,
                               .lossy_until_ms = row->mended ? NOW_MS : NOW_MS + 1 };
    struct message message = { .pid = row->pid, .units_done = row->units_done, .stamped_ms = 9000 };
    TEXT_COPY(message.form, row->form ? row->form : "");
    struct writer text = { 0 }, shown = { 0 };
    for (size_t i = 0; i < row->characters; i++)
        writer_text(&text, row->character);
    assert_int_equal(body_from_text(&message.body, (char *)text.bytes, text.len, NULL, NULL), 0);
    size_t before = message.body.count;

    assert_int_equal(short_parts_cut(config, &line, NOW_MS, &message), row->parts > 0);
    assert_int_equal(message.body.count, row->parts ? row->parts : before);
    for (size_t i = 0; i < message.body.count; i++) {
        struct concatenation place;
        user_data_text(&message.body.parts[i], &shown);
        if (!row->parts)
            continue;
        assert_true(user_data_concatenation(&message.body.parts[i], &place));
        assert_true(place.reference == 9 && place.index == i + 1 && place.total == row->parts);
    }
    assert_string_equal(writer_string(&shown), writer_string(&text));
    writer_free(&text);
    writer_free(&shown);
    body_free(&message.body);
    config_free(config);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, rows, test_cut);
    return failures;
}
