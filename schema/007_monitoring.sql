-- What each running process last said of itself. Unlogged, because it is all said again within
-- seconds, and an idle centre should not write to disk.
CREATE UNLOGGED TABLE process (
    name text PRIMARY KEY, -- host:pid
    role text NOT NULL,
    version text NOT NULL,
    started_at timestamptz NOT NULL,
    seen_at timestamptz NOT NULL,
    ports jsonb,
    metrics jsonb NOT NULL
);
