/* smcgw - the one command that people type. */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/suggest.h"
#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/process/sibling.h"

static const struct command {
    const char *name, *summary;
    int (*run)(int argc, char **argv); /* NULL: a sibling program */
} commands[] = {
#define COMMAND(name, summary) { #name, summary, name##_command },
#define MANAGE(name, summary) { #name, summary, manage_command },
#define SIBLING(name, summary) { #name, summary, NULL },
#include "gateway/cli/commands.def"
};

enum { NAME_MAX_SIZE = 16 };

static const char *typed_name(const struct command *command)
{
    static char names[COUNT_OF(commands)][NAME_MAX_SIZE];
    char *name = names[command - commands];
    text_copy(name, NAME_MAX_SIZE, command->name);
    for (char *mark = name; (mark = strchr(mark, '_'));)
        *mark = '-';
    return name;
}

static void print_help(FILE *out)
{
    fputs("Usage: smcgw COMMAND [OPTION]...\n\n"
          "An SMS centre for fixed telephone lines.\n\nCommands:\n",
          out);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(out, "  %-12s%s\n", typed_name(&commands[i]), commands[i].summary);
    fputs("\nExamples:\n"
          "  smcgw up --dir ./state --demo    try it with virtual telephones\n"
          "  smcgw up --help                  a command's options\n"
          "  smcgw --version\n",
          out);
}

static int hand_over(const char *name, char **argv)
{
    char *path = process_sibling_path(name);
    execv(path, argv);
    warn("cannot run %s", path);
    free(path);
    return EXIT_FAILURE;
}

/* argv[0] is the command's name. */
static int run(int argc, char **argv)
{
    static char title[64];
    struct suggestion suggestion = { .typed = argv[0] };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const struct command *command = &commands[i];
        if (text_equal(typed_name(command), argv[0])) {
            TEXT_FORMAT(title, "smcgw %s", argv[0]);
            argv[0] = program_invocation_short_name = title; /* what messages begin with */
            return command->run ? command->run(argc, argv) : hand_over(command->name, argv);
        }
        suggest_consider(&suggestion, typed_name(command));
    }
    if (suggestion.best)
        warnx("unknown command \"%s\"; did you mean \"%s\"?", argv[0], suggestion.best);
    else
        warnx("unknown command \"%s\"", argv[0]);
    options_refuse(NULL);
}

static int dispatch(int argc, char **argv)
{
    static const char *const help_words[] = { "help", "--help", "-h" };
    static const char *const version_words[] = { "version", "--version", "-V" };
    if (argc < 2) {
        print_help(stderr);
        return EXIT_USAGE;
    }
    if (text_index(version_words, COUNT_OF(version_words), argv[1]) >= 0 ||
        (argc == 3 && text_equal(argv[2], "--version"))) {
        puts("smcgw " SMCGW_VERSION);
        return EXIT_SUCCESS;
    }
    if (text_index(help_words, COUNT_OF(help_words), argv[1]) < 0)
        return run(argc - 1, argv + 1);
    if (argc > 2 && text_index(help_words, COUNT_OF(help_words), argv[2]) < 0)
        return run(2, (char *[]){ argv[2], "--help", NULL });
    print_help(stdout);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        warn("cannot write the output");
        return EXIT_FAILURE;
    }
    return status;
}
