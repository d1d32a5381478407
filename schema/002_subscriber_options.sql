ALTER TABLE subscriber
    ADD refuse_anonymous boolean NOT NULL DEFAULT false,
    ADD advertising text NOT NULL DEFAULT 'all',
    ADD transfer jsonb; -- a contact, as gateway/store/contact.c writes it

CREATE TABLE contact_list (
    number text NOT NULL REFERENCES subscriber ON DELETE CASCADE,
    key text COLLATE "C" NOT NULL, -- the name without case or accents
    name text NOT NULL,
    contacts jsonb NOT NULL,
    PRIMARY KEY (number, key)
);

-- TP-PID 0x41 to 0x47: a later message of the same type replaces these.
CREATE INDEX message_replaceable ON message (recipient, sender)
    WHERE pid BETWEEN 65 AND 71 AND status = 'queued';

-- NULL for an unknown zone, which must not fail the transaction that delivers.
CREATE FUNCTION utc_offset_s(zone text, moment timestamptz) RETURNS integer
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN extract(epoch FROM (moment AT TIME ZONE zone) - (moment AT TIME ZONE 'UTC'));
EXCEPTION WHEN invalid_parameter_value THEN
    RETURN NULL;
END $$;
