#include "gateway/store/batch_keys.h"

#include <sodium.h>

#include "gateway/store/sql.h"

#define KEY "'rows:' || $2 || ':' || $3"

void store_read_batch_block(struct store *store, struct batch_block *block)
{
    struct sql_rows row =
        sql_run(store, "SELECT digest FROM idempotency WHERE tenant_id = $1 AND key = " KEY,
                SQL_INT4(block->tenant_id), SQL_UUID(block->batch_id), SQL_INT(block->index));
    struct reader entries = sql_next(&row) ? sql_bytes(&row, "digest") : (struct reader){ 0 };
    for (uint16_t place; reader_be16(&entries, &place) && place < BATCH_BLOCK_ROWS;)
        reader_bytes(&entries, block->ids[place], UUID_BYTES);
}

bool batch_block_find(const struct batch_block *block, size_t number, char id[UUID_SIZE])
{
    const uint8_t *bytes = block->ids[number % BATCH_BLOCK_ROWS];
    if (sodium_is_zero(bytes, UUID_BYTES))
        return false;
    uuid_from_bytes(bytes, id);
    return true;
}

void batch_block_add(struct batch_block *block, size_t number, const char *id)
{
    uint8_t bytes[UUID_BYTES];
    uuid_to_bytes(id, bytes);
    writer_be16(&block->fresh, (uint16_t)(number % BATCH_BLOCK_ROWS));
    writer_bytes(&block->fresh, bytes, sizeof bytes);
}

void store_save_batch_block(struct store *store, struct batch_block *block, int64_t for_ms)
{
    if (block->fresh.len)
        sql_send(store,
                 "INSERT INTO idempotency AS old (tenant_id, key, digest, message_id, until)"
                 " VALUES ($1, " KEY ", $4, $2, now() + $5 * interval '1 ms')"
                 " ON CONFLICT (tenant_id, key) DO UPDATE SET digest = old.digest || $4",
                 SQL_INT4(block->tenant_id), SQL_UUID(block->batch_id), SQL_INT(block->index),
                 SQL_BYTES(block->fresh.bytes, block->fresh.len), SQL_INT(for_ms));
    writer_free(&block->fresh);
}
