#include "gateway/config/options.h"

#include <assert.h>
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { ROWS_MAX = 32, FIRST_ROW = 256 }; /* above every short option's code */

void options_refuse(const char *problem)
{
    if (problem)
        warnx("%s", problem);
    fprintf(stderr, "Try `%s --help`.\n", program_invocation_short_name);
    exit(EXIT_USAGE);
}

static void take(const struct option_row *row, const char *value)
{
    if (row->flag)
        *row->flag = true;
    if (row->text)
        *row->text = value;
    if (row->list && row->list->count == COUNT_OF(row->list->items))
        errx(EXIT_USAGE, "more than %zu --%s options", row->list->count, row->name);
    if (row->list)
        row->list->items[row->list->count++] = value;
    if (row->number && !text_to_int(value, row->min, row->max, row->number)) {
        warnx("--%s takes a number from %lld to %lld", row->name, (long long)row->min,
              (long long)row->max);
        options_refuse(NULL);
    }
    if (!row->settings)
        return;
    struct config_source *source = &row->settings->source;
    if (source->override_count == CONFIG_OVERRIDES_MAX)
        errx(EXIT_USAGE, "more than %d --set options; use a file", CONFIG_OVERRIDES_MAX);
    source->overrides = row->settings->overrides;
    row->settings->overrides[source->override_count++] =
        row->setting ? memory_format("%s=%s", row->setting, value) : value;
}

struct arguments options_read(int argc, char **argv, const char *help,
                              const struct option_row *rows)
{
    struct option table[ROWS_MAX + 2] = { { "help", no_argument, NULL, 'h' } };
    for (int i = 0; rows[i].name; i++) {
        assert(i < ROWS_MAX);
        table[i + 1] = (struct option){ rows[i].name, !rows[i].flag, NULL, FIRST_ROW + i };
    }
    for (int code; (code = getopt_long(argc, argv, "h", table, NULL)) != -1;) {
        if (code == 'h' && (fputs(help, stdout) < 0 || fflush(stdout) != 0))
            err(EXIT_FAILURE, "cannot write the output");
        if (code == 'h')
            exit(EXIT_SUCCESS);
        if (code < FIRST_ROW)
            options_refuse(NULL); /* getopt_long has said why */
        take(&rows[code - FIRST_ROW], optarg);
    }
    return (struct arguments){ argv + optind, argc - optind };
}

void options_read_only(int argc, char **argv, const char *help, const struct option_row *rows)
{
    if (options_read(argc, argv, help, rows).count)
        options_refuse("takes only options");
}

const char **options_repeat(const char *program, const struct config_source *source)
{
    const char *const paths[][2] = { { "--dir", source->dir }, { "--config", source->file } };
    const char **argv = memory_zeroed(2 * source->override_count + 7, sizeof *argv), **next = argv;
    *next++ = program;
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        for (size_t k = 0; k < 2 && paths[i][1]; k++)
            *next++ = paths[i][k];
    for (size_t i = 0; i < source->override_count; i++) {
        *next++ = "--set";
        *next++ = source->overrides[i];
    }
    *next = source->demo ? "--demo" : NULL;
    return argv;
}
