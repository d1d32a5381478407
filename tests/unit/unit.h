/* unit.h - cmocka with what it needs before it, and the helpers that all unit tests share. */
#pragma once
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "gateway/base/memory.h"

/* Runs `function` once for each row of an array whose rows have a `name`; *state is the row.
 * Adds the number of failures to `failures`. */
#define RUN_TABLE(failures, rows, function)                                                        \
    do {                                                                                           \
        struct CMUnitTest table[COUNT_OF(rows)];                                                   \
        for (size_t row = 0; row < COUNT_OF(rows); row++)                                          \
            table[row] = (struct CMUnitTest){ .name = (rows)[row].name,                            \
                                              .test_func = (function),                             \
                                              .initial_state = (void *)&(rows)[row] };             \
        (failures) += cmocka_run_group_tests_name(#function, table, NULL, NULL);                   \
    } while (0)

/* The path of a file under ../shared, valid until the next call. Skips the test, saying why,
 * when that folder is absent. */
const char *unit_shared_path(const char *relative);

/* A repeatable sequence for property tests; *seed is its state. */
uint32_t unit_random(uint64_t *seed);
