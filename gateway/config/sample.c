#include "gateway/config/sample.h"

#include <string.h>

#include "gateway/base/text.h"
#include "gateway/base/writer.h"
#include "gateway/config/table.h"

enum { COMMENT_WIDTH = 86 };

static const char preface[] =
    "# Settings of smcgw. A line that starts with ; shows a default: remove the ; to change it.\n"
    "# Durations are written 500ms, 4s, 5m, 2h or 7d, and lists with commas. Put quotes around\n"
    "# a value that holds a # or a ;. SIGHUP makes a running centre read this file again.\n";

static void put_comment(struct writer *out, const char *text)
{
    while (*text) {
        size_t len = strlen(text);
        const char *space = len > COMMENT_WIDTH ? memrchr(text, ' ', COMMENT_WIDTH + 1) : NULL;
        if (space)
            len = (size_t)(space - text);
        writer_format(out, "# %.*s\n", (int)len, text);
        text += len + (space != NULL);
    }
}

static void put_setting(struct writer *out, const struct config_setting_row *row)
{
    struct writer help = { 0 };
    writer_text(&help, row->help);
    if (*row->limits)
        writer_format(&help, " (%s)", row->limits);
    if (row->type == CONFIG_TYPE_SECRET)
        writer_text(&help, " (May be file:PATH or env:NAME.)");
    writer_text(out, "\n");
    put_comment(out, writer_string(&help));
    writer_free(&help);

    const char *value = row->fallback;
    size_t len = strlen(value);
    if (len == 0)
        writer_format(out, ";%s =\n", row->key);
    else if (strpbrk(value, "#;") || strchr(" \"'", value[0]) || value[len - 1] == ' ')
        writer_format(out, ";%s = \"%s\"\n", row->key, value);
    else
        writer_format(out, ";%s = %s\n", row->key, value);
}

char *config_sample(void)
{
    struct writer out = { 0 };
    writer_text(&out, preface);
    for (const struct config_section_row *section = config_section_rows; section->name; section++) {
        writer_text(&out, "\n\n");
        put_comment(&out, section->help);
        writer_format(&out, section->item_size ? ";[%s NAME]\n" : "[%s]\n", section->name);
        for (const struct config_setting_row *row = config_setting_rows; row->key; row++)
            if (text_equal(row->section, section->name))
                put_setting(&out, row);
    }
    return writer_string(&out);
}
