-- Changing a row writes to the disk, even in an unlogged table. So a process rewrites its row only
-- when it has news, and otherwise shows that it lives by using the connection that wrote the row.
-- seen_at is when the row was written.
ALTER TABLE process ADD backend_pid integer;

-- What a process knows of its peers, as an array of {kind, name, up, error, details}. It takes the
-- place of the list of SMPP binds, which running processes wrote afresh every few seconds.
ALTER TABLE process ADD peers jsonb NOT NULL DEFAULT '[]';
DROP TABLE smpp_bind;

CREATE VIEW live_process AS
    SELECT * FROM process
    WHERE seen_at > now() - interval '6 s' OR EXISTS (
        SELECT FROM pg_stat_get_activity(backend_pid)
        WHERE pid = backend_pid AND backend_start <= seen_at
        AND state_change > now() - interval '6 s');

CREATE VIEW outlet AS
    SELECT p.name AS node, o.* FROM live_process p,
    jsonb_to_recordset(peers) o (kind text, name text, up boolean, error text, details jsonb);

ALTER TABLE call_request ADD channel text NOT NULL DEFAULT 'text';
UPDATE call_request SET channel = split_part(queue, ':', 3) WHERE queue NOT LIKE '%:text:%';
