#include "gateway/http/spool.h"

#include <errno.h>
#include <string.h>

enum { MEMORY_MAX = 1 << 20 };

static enum smc_err move_to_file(struct spool *spool, struct fault *fault)
{
    if (!spool->file)
        spool->file = tmpfile();
    if (!spool->file ||
        (spool->bytes.len && fwrite(spool->bytes.bytes, spool->bytes.len, 1, spool->file) != 1) ||
        fflush(spool->file) != 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot write a temporary file: %s",
                         strerror(errno));
    spool->bytes.len = 0;
    return SMC_OK;
}

enum smc_err spool_flush(struct spool *spool, struct fault *fault)
{
    return spool->bytes.len > MEMORY_MAX ? move_to_file(spool, fault) : SMC_OK;
}

enum smc_err spool_finish(struct spool *spool, struct fault *fault)
{
    return spool->file ? move_to_file(spool, fault) : SMC_OK;
}

void spool_clear(struct spool *spool)
{
    if (spool->file)
        fclose(spool->file);
    writer_free(&spool->bytes);
    *spool = (struct spool){ 0 };
}
