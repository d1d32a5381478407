/* suggest.h - finds the name that a mistyped word was meant to be. */
#pragma once
#include <stddef.h>

struct suggestion {
    const char *typed;
    const char *best; /* NULL while no candidate was close */
    size_t distance;
};

/* Call for each candidate, which is borrowed. */
void suggest_consider(struct suggestion *suggestion, const char *candidate);
