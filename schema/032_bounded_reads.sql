-- Only a change of SMPP peers, of providers or of the key to their secrets has them read again.
ALTER TABLE directory ADD peers_version bigint NOT NULL DEFAULT 1;
ALTER FUNCTION directory_changed RENAME TO peers_changed;
CREATE OR REPLACE FUNCTION peers_changed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE directory SET version = version + 1, peers_version = peers_version + 1;
    NOTIFY smcgw_directory;
    RETURN NULL;
END $$;
