#include "gateway/store/dump.h"

#include "gateway/store/connection.h"
#include "gateway/store/store.h"

enum smc_err store_holds_schema(const struct config *config, bool *holds, struct fault *fault)
{
    struct store *store = store_new();
    connection_open(store, config);
    *holds = schema_exists(store);
    enum smc_err err = store_rollback(store, fault);
    store_free(store);
    return err;
}

void store_write_url_variables(const char *url, struct writer *out)
{
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    for (const PQconninfoOption *option = options; option && option->keyword; option++)
        if (option->val && option->envvar) {
            writer_format(out, "%s=%s", option->envvar, option->val);
            writer_u8(out, 0);
        }
    PQconninfoFree(options);
}
