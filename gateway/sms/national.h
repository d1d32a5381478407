/* national.h - reading 7-bit text by the national language tables (TS 23.038 6.2.1.2, annex A).
 * A locking shift table replaces the default alphabet, and a single shift table its extension. */
#pragma once
#include "gateway/base/writer.h"

struct national_tables {
    uint8_t locking, single; /* national language identifiers; 0 is the default table */
};

/* An identifier that has no such table is ignored (6.2.1.2.5), and becomes 0. */
struct national_tables national_known(uint8_t locking, uint8_t single);

static inline bool national_is_used(struct national_tables tables)
{
    return tables.locking || tables.single;
}

/* As gsm7_to_utf8, by tables that national_known gave. */
void national_to_utf8(struct national_tables tables, const uint8_t *septets, size_t count,
                      struct writer *out);
