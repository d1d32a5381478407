/* value.h - from the text of one setting to its typed value. */
#pragma once
#include "gateway/config/table.h"

/* The heap blocks that a config's values point into. */
struct config_blocks {
    void **items;
    size_t count;
};

/* Returns the block, which config_blocks_free will free. */
void *config_blocks_keep(struct config_blocks *blocks, void *block);
void config_blocks_free(struct config_blocks *blocks);

/* out is the member of the row's type. A secret's relative file: path is taken from folder,
 * or from the current one when that is NULL. */
enum smc_err config_value_parse(const struct config_setting_row *row, const char *text,
                                const char *folder, struct config_blocks *blocks, void *out,
                                struct fault *fault);
enum smc_err config_parse_hours(const char *text, struct config_hours *out, struct fault *fault);
