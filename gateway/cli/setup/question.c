#include "gateway/cli/setup/question.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "gateway/base/text.h"

enum { ANSWER_SIZE = 4096 };

static struct termios usual;

static void restore_and_end(int number)
{
    tcsetattr(STDIN_FILENO, TCSANOW, &usual);
    signal(number, SIG_DFL);
    raise(number);
}

static bool read_answer(const struct question *question, char answer[ANSWER_SIZE])
{
    bool hides = question->is_secret && tcgetattr(STDIN_FILENO, &usual) == 0;
    if (hides) {
        struct termios quiet = usual;
        quiet.c_lflag = (quiet.c_lflag & ~(tcflag_t)ECHO) | ECHONL;
        signal(SIGINT, restore_and_end);
        tcsetattr(STDIN_FILENO, TCSANOW, &quiet);
    }
    fprintf(stderr, *question->fallback ? "%s [%s]: " : "%s%s: ", question->words,
            question->fallback);
    bool answered = fgets(answer, ANSWER_SIZE, stdin) != NULL;
    if (hides) {
        tcsetattr(STDIN_FILENO, TCSANOW, &usual);
        signal(SIGINT, SIG_DFL);
    }
    return answered;
}

enum smc_err question_ask(const struct question *question, void *arg, struct fault *fault)
{
    char line[ANSWER_SIZE];
    while (read_answer(question, line)) {
        if (strlen(line) == sizeof line - 1)
            return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "an answer has under %d bytes",
                             ANSWER_SIZE - 1);
        const char *answer = text_trim(line);
        if (question->take(arg, *answer ? answer : question->fallback, fault) == SMC_OK)
            return SMC_OK;
        fprintf(stderr, "%s\n", fault->detail);
    }
    fputc('\n', stderr);
    return fault_set(fault, SMC_ERR_INVALID, NULL,
                     "no answer, so nothing was changed; --yes takes the defaults");
}
