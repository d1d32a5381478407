-- A batch's messages are found by their tenant and the times at which they were accepted, so that
-- they need no index of their own.
CREATE TABLE batch (
    id uuid PRIMARY KEY,
    seq bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    tenant_id integer NOT NULL REFERENCES tenant ON DELETE CASCADE,
    name text,
    state text NOT NULL DEFAULT 'running',
    first_at timestamptz NOT NULL,
    last_at timestamptz NOT NULL,
    rows_read integer NOT NULL DEFAULT 0,
    accepted integer NOT NULL DEFAULT 0
);
CREATE INDEX batch_listing ON batch (tenant_id, seq);
CREATE INDEX batch_age ON batch (last_at);

ALTER TABLE message
    ADD batch_id uuid,
    ADD batch_row integer;

-- Each index holds one list in order of time for each tenant, direction and status, and a search
-- merges the ends of those lists. "POSIX" sorts as "C" does; naming one or the other is how a
-- statement chooses between message_listing and message_recipient.
DROP INDEX message_listing, message_recipient;
CREATE INDEX message_listing
    ON message (tenant_id, direction COLLATE "C", status COLLATE "C", created_at, seq)
    WHERE kind <> 'part';
CREATE INDEX message_recipient
    ON message (recipient COLLATE "C", status COLLATE "C", tenant_id, direction COLLATE "POSIX",
                created_at, seq)
    WHERE kind <> 'part';

-- These two name each list by a hash, which halves their cost to a submission.
CREATE FUNCTION list_key(value text, tenant_id integer, direction text, status text) RETURNS bigint
LANGUAGE sql IMMUTABLE
RETURN hashtextextended((direction || status || value) COLLATE "C", tenant_id);
CREATE INDEX message_sender
    ON message (list_key(sender, tenant_id, direction, status), created_at, seq)
    WHERE kind <> 'part' AND sender IS NOT NULL;
CREATE INDEX message_reference
    ON message (list_key(extra ->> 'reference', tenant_id, direction, status), created_at, seq)
    WHERE kind <> 'part' AND extra ->> 'reference' IS NOT NULL;
