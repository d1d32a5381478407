#include "gateway/cli/role.h"

#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "gateway/process/sibling.h"

const char *role_name(enum role role)
{
    static const char *const names[ROLE_COUNT] = { "scheduler", "channel", "north", "sim" };
    return names[role];
}

enum smc_err role_choose(const struct config *config, bool chosen[ROLE_COUNT], struct fault *fault)
{
    const struct config_list *names = &config->process.roles;
    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < names->count && !err; i++) {
        enum role role = 0;
        while (role < ROLE_COUNT && strcasecmp(role_name(role), names->items[i]) != 0)
            role++;
        if (role == ROLE_COUNT)
            return fault_set(fault, SMC_ERR_INVALID, "process.roles",
                             "process.roles: \"%s\" is not one of north|scheduler|channel|sim",
                             names->items[i]);
        chosen[role] = true;
        char *path = process_sibling_path(role_name(role));
        if (access(path, X_OK) != 0)
            err = fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "cannot run %s: %m", path);
        free(path);
    }
    return err;
}
