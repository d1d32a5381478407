-- Changing a row writes to the disk, even in an unlogged table. So a process rewrites its row only
-- when it has news, and otherwise shows that it lives by using the connection that wrote the row.
-- seen_at is when the row was written.
ALTER TABLE process ADD backend_pid integer;

CREATE VIEW live_process AS
    SELECT * FROM process
    WHERE seen_at > now() - interval '6 s' OR EXISTS (
        SELECT FROM pg_stat_get_activity(backend_pid)
        WHERE pid = backend_pid AND backend_start <= seen_at
        AND state_change > now() - interval '6 s');
