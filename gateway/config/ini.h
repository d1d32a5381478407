/* ini.h - the syntax of a settings file: lines, quotes and comments. */
#pragma once
#include "gateway/config/table.h"

/* The strings are the handler's to change, until it returns. */
struct config_ini_handler {
    enum smc_err (*section)(void *arg, char *heading, struct fault *fault);
    enum smc_err (*entry)(void *arg, const char *key, char *value, struct fault *fault);
    void *arg;
};

/* *line is kept at the number of the line being read. Reading stops at the first mistake. */
enum smc_err config_ini_parse(const char *text, const struct config_ini_handler *handler, int *line,
                              struct fault *fault);

/* Takes the quotes and a trailing comment off a value, in place. It refuses a value where a
 * comment mark could as well be part of the value, such as in a password. */
enum smc_err config_ini_unwrap(char **value, enum config_type type, struct fault *fault);
