-- A batch's accepted rows were each remembered under "row:BATCH:NUMBER". They now share a key for
-- each block of rows, as gateway/store/batch_keys.h describes.
WITH singles AS (DELETE FROM idempotency WHERE key LIKE 'row:%'
    RETURNING *, split_part(key, ':', 2) AS batch, split_part(key, ':', 3)::integer AS number)
INSERT INTO idempotency (tenant_id, key, digest, message_id, until)
SELECT tenant_id, 'rows:' || batch || ':' || number / 1024,
    string_agg(int2send((number % 1024)::smallint) || uuid_send(message_id), ''), batch::uuid,
    max(until)
FROM singles GROUP BY tenant_id, batch, number / 1024;
