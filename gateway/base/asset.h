/* asset.h - files built into the programs by scripts/embed. */
#pragma once
#include <stddef.h>

/* A table is sorted by name and ends with a NULL name. */
struct asset {
    const char *name;  /* relative to its folder */
    const char *bytes; /* followed by a NUL that len does not count */
    size_t len;
};

const struct asset *asset_find(const struct asset *table, const char *name);
