-- A route's `kind` and `target` are those of its first way. `via` has all of them, as an array of
-- {kind, target, weight}, and may be NULL when there is no more to say. A route with a `for_tenant`
-- is for that tenant's messages alone.
ALTER TABLE route
    ADD via jsonb,
    ADD for_tenant integer REFERENCES tenant ON DELETE CASCADE,
    DROP CONSTRAINT route_pkey;
CREATE UNIQUE INDEX route_pattern ON route (coalesce(for_tenant, 0), prefix, exact);

UPDATE route SET via = jsonb_build_array(
    jsonb_build_object('kind', kind, 'target', target),
    jsonb_build_object('kind', second_kind, 'target', second_target))
WHERE second_kind IS NOT NULL;
ALTER TABLE route DROP second_kind, DROP second_target;

-- The attempts in a row that have failed through a peer's fault, and the last such error.
CREATE TABLE peer_failure (
    kind text COLLATE "C" NOT NULL,
    name text COLLATE "C" NOT NULL,
    failures integer NOT NULL,
    error text,
    failed_at timestamptz NOT NULL,
    probe_at timestamptz NOT NULL,
    PRIMARY KEY (kind, name)
);

-- gateway/model/message.h explains these.
ALTER TABLE message
    ADD line_group text,
    ADD turn text,
    ADD ways_tried bigint NOT NULL DEFAULT 0,
    ADD forced_kind text,
    ADD forced_target text;
CREATE INDEX message_conversation
    ON message (recipient COLLATE "C", (coalesce(sender, '') COLLATE "C"), seq)
    WHERE turn IS NOT NULL;

UPDATE message m SET line_group = coalesce(
    (SELECT line_group FROM call_request WHERE queue = m.queue LIMIT 1),
    (SELECT line_group FROM lease WHERE id = m.lease_id), 'default')
WHERE stage IN ('ready', 'retry') AND channel IN ('text', 'voice', 'fax');
