/* export.h - an operation's answer as a table, written a row at a time however many there are. */
#pragma once
#include "gateway/admin/operation.h"

/* Reads the field "format". Without it, the request's Accept header decides. */
bool export_is_wanted(struct operation *op);

/* Writes the header. The columns end with NULL, and must last as long as the operation. */
void export_open(struct operation *op, const char *const *columns);
/* The same for the JSON {name: [rows]}, which export_close must end. */
void export_open_json(struct operation *op, const char *name, const char *const *columns);
void export_close(struct operation *op);
/* Takes an object. In CSV, its members of those names become the cells. */
enum smc_err export_row(struct operation *op, json_t *row);
/* A whole CSV table, for a short array of objects, which it takes. */
enum smc_err export_rows(struct operation *op, const char *const *columns, json_t *rows);
