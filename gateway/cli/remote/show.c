#include "gateway/cli/remote/show.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <utf8proc.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"

enum { COLUMNS_MAX = 12, CELL_WIDTH_MAX = 48, ANY_WIDTH = 1 << 30 };

void show_json(const json_t *json)
{
    json_dumpf(json, stdout, JSON_INDENT(2) | JSON_ENCODE_ANY);
    putchar('\n');
}

static void write_scalar(struct writer *out, const json_t *value)
{
    if (json_is_string(value)) {
        writer_bytes(out, json_string_value(value), json_string_length(value));
    } else if (json_is_boolean(value)) {
        writer_text(out, json_is_true(value) ? "yes" : "no");
    } else if (value && !json_is_null(value)) {
        char *text = memory_checked(json_dumps(value, JSON_ENCODE_ANY));
        writer_text(out, text);
        free(text);
    }
}

/* An object in a list shows its values alone, as a way does in "smpp:carrier:3". */
static void write_item(struct writer *out, json_t *item)
{
    const char *key, *separator = "";
    json_t *value;
    if (!json_is_object(item))
        write_scalar(out, item);
    json_object_foreach(item, key, value)
    {
        writer_text(out, json_is_null(value) ? "" : separator);
        write_scalar(out, value);
        separator = ":";
    }
}

/* Returns the width on the screen. With a NULL stream, only measures. */
static int print_cell(FILE *stream, const json_t *value, int width_max)
{
    struct writer text = { 0 };
    if (!json_is_array(value))
        write_scalar(&text, value);
    for (size_t i = 0; i < json_array_size(value); i++) {
        writer_text(&text, i ? ", " : "");
        write_item(&text, json_array_get(value, i));
    }
    if (text.len == 0)
        writer_u8(&text, '-');

    int width = 0;
    for (size_t at = 0; at < text.len && width < width_max;) {
        utf8proc_int32_t point;
        uint8_t bytes[4];
        utf8proc_ssize_t len =
            utf8proc_iterate(text.bytes + at, (utf8proc_ssize_t)(text.len - at), &point);
        at += len > 0 ? (size_t)len : 1;
        if (len <= 0 || utf8proc_category(point) == UTF8PROC_CATEGORY_CC)
            point = ' ';
        if (width + 2 >= width_max && at < text.len) {
            point = 0x2026; /* … */
            at = text.len;
        }
        width += utf8proc_charwidth(point);
        if (stream)
            fwrite(bytes, 1, (size_t)utf8proc_encode_char(point, bytes), stream);
    }
    writer_free(&text);
    return width;
}

void show_value_on(FILE *stream, const json_t *value)
{
    print_cell(stream, value, ANY_WIDTH);
}

void show_value(const json_t *value)
{
    show_value_on(stdout, value);
}

void show_record(const json_t *object)
{
    const char *key;
    json_t *value;
    int width = 0;
    json_object_foreach((json_t *)object, key, value)
    {
        width = MAX(width, (int)strlen(key));
    }
    json_object_foreach((json_t *)object, key, value)
    {
        printf("%-*s  ", width, key);
        show_value(value);
        putchar('\n');
    }
}

void show_table(const json_t *rows, const char *columns)
{
    char *names = memory_text(columns), *rest = names, *keys[COLUMNS_MAX];
    int widths[COLUMNS_MAX];
    size_t count = 0;
    for (; rest && count < COLUMNS_MAX; count++) {
        keys[count] = strsep(&rest, " ");
        widths[count] = (int)strlen(keys[count]);
        for (size_t row = 0; row < json_array_size(rows); row++) {
            const json_t *value = json_object_get(json_array_get(rows, row), keys[count]);
            int width = print_cell(NULL, value, CELL_WIDTH_MAX);
            widths[count] = MAX(width, widths[count]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        for (const char *c = keys[i]; *c; c++)
            putchar(toupper((unsigned char)*c));
        printf("%*s", i + 1 < count ? widths[i] + 2 - (int)strlen(keys[i]) : 0, "");
    }
    putchar('\n');
    for (size_t row = 0; row < json_array_size(rows); row++) {
        for (size_t i = 0; i < count; i++) {
            const json_t *value = json_object_get(json_array_get(rows, row), keys[i]);
            bool is_whole = i + 1 == count && !text_equal(keys[i], "text");
            int width = print_cell(stdout, value, is_whole ? ANY_WIDTH : CELL_WIDTH_MAX);
            printf("%*s", i + 1 < count ? widths[i] + 2 - width : 0, "");
        }
        putchar('\n');
    }
    free(names);
}
