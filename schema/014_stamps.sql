-- The TP-SCTS that a message got at its first call, if that was a Protocol 1 text.
ALTER TABLE message ADD stamped_at timestamptz;

-- gateway/model/stamps.h. Losing a row in a crash can at worst repeat a time stamp.
CREATE UNLOGGED TABLE line_stamps (
    line text PRIMARY KEY,
    used_on date NOT NULL DEFAULT current_date,
    runs bytea NOT NULL
) WITH (fillfactor = 50);
CREATE INDEX line_stamps_used ON line_stamps (used_on);
