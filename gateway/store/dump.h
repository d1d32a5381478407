/* dump.h - what pg_dump and pg_restore need from us. */
#pragma once
#include "gateway/base/writer.h"
#include "gateway/config/config.h"

/* Whether the database holds a centre's tables, of any version. */
enum smc_err store_holds_schema(const struct config *config, bool *holds, struct fault *fault);

/* The connection string as libpq's NAME=VALUE environment variables, since other users could read
 * a password among the arguments. Each ends with a NUL. */
void store_write_url_variables(const char *url, struct writer *out);
