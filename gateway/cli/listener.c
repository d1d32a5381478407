#include "gateway/cli/listener.h"

#include <unistd.h>

#include "gateway/process/socket.h"

/* The children of a supervisor that was killed a moment ago may still hold their ports. */
enum { TRIES = 50, RETRY_US = 20000 };

enum smc_err listener_reserve(const char *name, const struct config_address *address, int *fd,
                              struct fault *fault)
{
    enum smc_err err;
    for (int i = 0; (err = socket_listen(address, fd, fault)) == SMC_ERR_CONFLICT && i < TRIES; i++)
        usleep(RETRY_US);
    if (err)
        fault_describe(fault, err, name, "%s; choose another address with --%s or %s.listen",
                       fault->detail, name, name);
    return err;
}
