/* show.h - the API's answers on a terminal. Control characters in them are never passed on. */
#pragma once
#include <jansson.h>

void show_json(const json_t *json);
/* One value, with no line break; "-" for none. */
void show_value(const json_t *value);
void show_value_on(FILE *stream, const json_t *value);
/* A line for each member. */
void show_record(const json_t *object);
/* columns are keys with spaces between them. */
void show_table(const json_t *rows, const char *columns);
