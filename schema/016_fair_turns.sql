-- A message with priority goes before the others of its tenant's, and so does its call.
ALTER TABLE message ADD priority boolean NOT NULL DEFAULT false;
DROP INDEX message_queue;
CREATE INDEX message_queue ON message (queue, tenant_id, priority DESC, seq)
    WHERE queue IS NOT NULL AND lease_id IS NULL;
ALTER TABLE call_request
    ADD routine boolean NOT NULL DEFAULT true,
    DROP CONSTRAINT call_request_pkey,
    ADD PRIMARY KEY (line_group, tenant_id, routine, id);

-- What a tenant can change for itself must not make every process read the whole directory again.
-- A tenant's `version` is the directory's when it last changed, and only such tenants are read.
-- whole_version is the directory's when a route last changed or a tenant was deleted.
ALTER TABLE directory ADD whole_version bigint NOT NULL DEFAULT 0;
ALTER TABLE tenant ADD version bigint NOT NULL DEFAULT 0;

CREATE FUNCTION all_changed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE directory SET version = version + 1, whole_version = version + 1;
    NOTIFY smcgw_directory;
    RETURN NULL;
END $$;
DROP TRIGGER changed ON route;
CREATE TRIGGER changed AFTER INSERT OR UPDATE OR DELETE ON route EXECUTE FUNCTION all_changed();
DROP TRIGGER changed ON tenant;
CREATE TRIGGER deleted AFTER DELETE ON tenant EXECUTE FUNCTION all_changed();

CREATE FUNCTION tenant_changed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE directory SET version = version + 1 RETURNING version INTO NEW.version;
    NOTIFY smcgw_directory;
    RETURN NEW;
END $$;
CREATE TRIGGER changed BEFORE INSERT OR UPDATE ON tenant FOR EACH ROW
    EXECUTE FUNCTION tenant_changed();

CREATE FUNCTION webhook_changed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE tenant SET version = 0 WHERE id = coalesce(NEW.tenant_id, OLD.tenant_id);
    RETURN NULL;
END $$;
DROP TRIGGER changed ON webhook;
CREATE TRIGGER changed AFTER INSERT OR DELETE ON webhook FOR EACH ROW
    EXECUTE FUNCTION webhook_changed();

-- Keys are not in the directory. Processes only have to forget the ones that they have looked up.
CREATE FUNCTION key_changed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NOTIFY smcgw_directory;
    RETURN NULL;
END $$;
DROP TRIGGER changed ON api_key;
CREATE TRIGGER changed AFTER UPDATE OR DELETE ON api_key EXECUTE FUNCTION key_changed();

-- After the clock has stepped back, a dead process must not live on in the future.
CREATE OR REPLACE VIEW live_process AS
    SELECT * FROM process
    WHERE seen_at BETWEEN now() - interval '6 s' AND clock_timestamp() OR EXISTS (
        SELECT FROM pg_stat_get_activity(backend_pid)
        WHERE pid = backend_pid AND backend_start <= seen_at
        AND state_change > now() - interval '6 s');
