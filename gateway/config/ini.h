/* ini.h - the syntax of a settings file: lines, quotes and comments. */
#pragma once
#include "gateway/config/table.h"

/* The strings are the handler's to change, until it returns. */
struct config_ini_handler {
    enum smc_err (*section)(void *arg, char *heading, struct fault *fault);
    enum smc_err (*entry)(void *arg, const char *key, char *value, struct fault *fault);
    void *arg;
};

/* *line follows the line being read. Reading stops at the first mistake. */
enum smc_err config_ini_parse(const char *text, const struct config_ini_handler *handler, int *line,
                              struct fault *fault);

/* Takes the quotes and a trailing comment off a value, in place. Refuses where what looks like
 * a comment may well be part of the value. */
enum smc_err config_ini_unwrap(char **value, enum config_type type, struct fault *fault);
