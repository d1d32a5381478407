/* question.h - asks on standard error, and reads the answer from standard input. */
#pragma once
#include <stdbool.h>

#include "gateway/base/fault.h"

struct question {
    const char *words;
    const char *fallback; /* what an empty answer stands for */
    enum smc_err (*take)(void *arg, const char *answer, struct fault *fault);
    bool is_secret; /* a terminal does not show what is typed */
};

/* Asks until an answer is taken. It fails when the input ends. */
enum smc_err question_ask(const struct question *question, void *arg, struct fault *fault);
