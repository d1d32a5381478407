/* postgres_client.h - pg_dump and pg_restore, pointed at the database of process_config. */
#pragma once
#include "gateway/base/fault.h"

/* Each returns when the program has ended. They take a descriptor, so that the file may be one
 * that only whoever started us could open. */
enum smc_err postgres_client_dump(int fd, struct fault *fault);
/* All of it or nothing. */
enum smc_err postgres_client_restore(int fd, struct fault *fault);
