#include "gateway/config/edit.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"
#include "gateway/config/ini.h"

struct search {
    const char *heading, *key, *value;
    bool is_inside, is_set;
    int line;
    int section_end, key_line; /* 0 when there is none */
};

/* A heading's name follows a dot or any blanks. */
static enum smc_err on_section(void *arg, char *heading, struct fault *fault)
{
    (void)fault;
    struct search *search = arg;
    const char *kind = strsep(&heading, " \t.");
    char *plain = memory_format("%s %s", kind, heading ? text_trim(heading) : "");
    search->is_inside = strcasecmp(text_trim(plain), search->heading) == 0;
    if (search->is_inside)
        search->section_end = search->line;
    free(plain);
    return SMC_OK;
}

static enum smc_err on_entry(void *arg, const char *key, char *value, struct fault *fault)
{
    struct search *search = arg;
    if (search->is_inside)
        search->section_end = search->line;
    if (search->is_inside && strcasecmp(key, search->key) == 0) {
        search->key_line = search->line;
        search->is_set = config_ini_unwrap(&value, CONFIG_TYPE_TEXT, fault) == SMC_OK &&
                         text_equal(value, search->value);
    }
    return SMC_OK;
}

static void write_entry(struct writer *out, const char *key, const char *value)
{
    const char *quote = !strpbrk(value, "#;'\"") ? "" : strchr(value, '"') ? "'" : "\"";
    writer_format(out, "%s = %s%s%s\n", key, quote, value, quote);
}

char *config_edit(char *text, const char *heading, const char *key, const char *value)
{
    struct search search = { .heading = heading, .key = key, .value = value };
    struct writer out = { 0 };
    config_ini_parse(text, &(struct config_ini_handler){ on_section, on_entry, &search },
                     &search.line, NULL);
    if (search.is_set)
        return text;

    int line = 1, place = search.key_line ? search.key_line : search.section_end;
    for (char *rest = text; rest && *rest; line++) {
        writer_format(&out, "%s%s\n", line == search.key_line ? ";" : "", strsep(&rest, "\n"));
        if (line == place)
            write_entry(&out, key, value);
    }
    if (!place) {
        writer_format(&out, "%s[%s]\n", out.len ? "\n" : "", heading);
        write_entry(&out, key, value);
    }
    free(text);
    return writer_string(&out);
}
