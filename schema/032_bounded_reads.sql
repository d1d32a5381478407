-- Only a change of SMPP peers, of providers or of the key to their secrets has them read again.
ALTER TABLE directory ADD peers_version bigint NOT NULL DEFAULT 1;
ALTER FUNCTION directory_changed RENAME TO peers_changed;
CREATE OR REPLACE FUNCTION peers_changed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE directory SET version = version + 1, peers_version = peers_version + 1;
    NOTIFY smcgw_directory;
    RETURN NULL;
END $$;

-- A part has an ask_at for as long as a provider could be asked about it. Tenants take turns.
ALTER TABLE smpp_awaited ADD tenant_id integer;
UPDATE smpp_awaited SET tenant_id = (SELECT tenant_id FROM message WHERE id = message_id),
    ask_at = CASE WHEN cause IS NULL THEN coalesce(ask_at, now()) END
WHERE peer LIKE 'provider:%';
CREATE INDEX smpp_awaited_due ON smpp_awaited (tenant_id, peer, ask_at) WHERE ask_at IS NOT NULL;

-- Texts to mobiles that went long after they were accepted, which message_recipient lists too early
-- for a reply to find them.
CREATE INDEX message_late ON message (recipient COLLATE "C", finished_at)
    WHERE channel IN ('modem', 'provider') AND finished_at - created_at > interval '1 hour';
