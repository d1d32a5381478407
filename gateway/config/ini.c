#include "gateway/config/ini.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { LINE_MAX_LEN = 65536 };

#define BLANKS " \t"
#define COMMENT_MARKS "#;"

struct parse {
    const struct config_ini_handler *handler;
    struct fault *fault;
    enum smc_err err;
};

static bool only_comment_follows(const char *rest)
{
    rest += strspn(rest, BLANKS);
    return !*rest || strchr(COMMENT_MARKS, *rest);
}

static int take_entry(void *arg, const char *section, const char *key, const char *value)
{
    struct parse *parse = arg;
    (void)section;
    /* inih leaves the no-break spaces of text that was copied from a web page. */
    char *key_copy = memory_text(key), *value_copy = memory_text(value);
    parse->err = parse->handler->entry(parse->handler->arg, text_trim(key_copy),
                                       text_trim(value_copy), parse->fault);
    free(key_copy);
    free(value_copy);
    return 1;
}

/* Headings are read here, because inih shortens long ones and says nothing of an empty section.
 * A line is never quoted in a fault: it may hold a secret. */
static enum smc_err parse_line(char *line, const struct config_ini_handler *handler,
                               struct fault *fault)
{
    if (*line == '[') {
        char *end = strchr(line, ']');
        if (!end || !only_comment_follows(end + 1))
            return fault_set(fault, SMC_ERR_INVALID, NULL, "expected [section] alone on its line");
        *end = '\0';
        return handler->section(handler->arg, text_trim(line + 1), fault);
    }
    struct parse parse = { .handler = handler, .fault = fault };
    if (ini_parse_string(line, take_entry, &parse) != 0)
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "expected key = value, [section], or a comment after # or ;");
    return parse.err;
}

enum smc_err config_ini_parse(const char *text, const struct config_ini_handler *handler, int *line,
                              struct fault *fault)
{
    ini_allow_inline_comments = false;
    ini_max_line = LINE_MAX_LEN + 3;

    enum smc_err err = SMC_OK;
    char *copy = memory_text(text);
    *line = 0;
    for (char *rest = copy; rest && !err;) {
        char *content = text_trim(strsep(&rest, "\n"));
        ++*line;
        if (strlen(content) > LINE_MAX_LEN)
            err =
                fault_set(fault, SMC_ERR_TOO_LONG, NULL, "the line is over %d bytes", LINE_MAX_LEN);
        else
            err = parse_line(content, handler, fault);
    }
    free(copy);
    return err;
}

/* The mark that begins the value or follows a blank, or NULL. */
static char *find_comment(char *value)
{
    for (char *mark = value; (mark = strpbrk(mark, COMMENT_MARKS)); mark++)
        if (mark == value || strchr(BLANKS, mark[-1]))
            return mark;
    return NULL;
}

static bool may_continue(const char *value, enum config_type type)
{
    if (type == CONFIG_TYPE_SECRET)
        return !text_starts_with(value, "file:") && !text_starts_with(value, "env:");
    if (type == CONFIG_TYPE_LIST)
        return !*value || value[strlen(value) - 1] == ',';
    return type == CONFIG_TYPE_TEXT && (!*value || strpbrk(value, BLANKS));
}

enum smc_err config_ini_unwrap(char **value, enum config_type type, struct fault *fault)
{
    char *text = *value;
    if (*text == '"' || *text == '\'') {
        char *end = strchr(text + 1, *text);
        if (!end)
            return fault_set(fault, SMC_ERR_INVALID, NULL, "the closing quote is missing");
        for (; end; end = strchr(end + 1, *text)) {
            if (!end[1] || (strchr(BLANKS, end[1]) && only_comment_follows(end + 1))) {
                *end = '\0';
                *value = text + 1;
                return SMC_OK;
            }
        }
    }
    char *comment = find_comment(text);
    if (!comment)
        return SMC_OK;
    char mark = *comment;
    *comment = '\0';
    *value = text_trim(text);
    if (may_continue(*value, type))
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "the %c may begin a comment or belong to the value; put the value in "
                         "quotes",
                         mark);
    return SMC_OK;
}
