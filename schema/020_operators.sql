ALTER TABLE audit
    ADD key_label text, -- as it was then, since the entry outlives the key
    ADD changes jsonb;  -- how the record differs from what it was
UPDATE audit SET key_label = label FROM api_key WHERE api_key.id = key_id;

ALTER TABLE api_key ADD expires_at timestamptz;
CREATE INDEX api_key_owner ON api_key (coalesce(tenant_id, 0), id); -- 0: the admin keys
