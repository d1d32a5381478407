/* spool.h - an answer of any length, gathered without holding it all in memory. Past a megabyte it
 * moves to a temporary file that has no name, so that a crash leaves nothing behind. */
#pragma once
#include <stdio.h>

#include "gateway/base/fault.h"
#include "gateway/base/writer.h"

struct spool {           /* zeroed at first */
    struct writer bytes; /* append here, and call spool_flush now and then */
    FILE *file;          /* what came before those bytes, or NULL */
    bool is_json;        /* or else CSV */
};

enum smc_err spool_flush(struct spool *spool, struct fault *fault);
/* After this, all of it is either in the bytes or in the file. */
enum smc_err spool_finish(struct spool *spool, struct fault *fault);
void spool_clear(struct spool *spool);
