-- gateway/service/permission.h explains the two lists. NULL is no limit.
ALTER TABLE tenant
    ADD suspended boolean NOT NULL DEFAULT false,
    ADD senders jsonb NOT NULL DEFAULT '[]',
    ADD destinations jsonb NOT NULL DEFAULT '["fixed", "mobile", "short", "mail"]',
    ADD rate_limit bigint,
    ADD burst bigint,
    ADD monthly_quota bigint,
    ADD queue_cap bigint;
UPDATE tenant SET senders = '["*"]' WHERE name = 'operator';

ALTER TABLE api_key ADD prefix text;
CREATE INDEX api_key_tenant ON api_key (tenant_id, id);
CREATE INDEX subscriber_protected ON subscriber (number) WHERE protected;

-- False if anything still refers to it, which must not fail the transaction.
CREATE FUNCTION delete_tenant(doomed integer) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM api_key WHERE tenant_id = doomed AND revoked_at IS NOT NULL;
    DELETE FROM tenant WHERE id = doomed;
    RETURN true;
EXCEPTION WHEN foreign_key_violation THEN
    RETURN false;
END $$;

-- Only tenants with limits have a row. gateway/store/meters.h explains the columns.
CREATE TABLE meter (
    tenant_id integer PRIMARY KEY REFERENCES tenant ON DELETE CASCADE,
    paid_until_ns bigint NOT NULL DEFAULT 0,
    month date NOT NULL,
    used bigint NOT NULL,
    waiting bigint NOT NULL,
    counted_at timestamptz NOT NULL DEFAULT now()
) WITH (fillfactor = 20);

CREATE TABLE usage_day (
    day date NOT NULL,
    tenant_id integer NOT NULL,
    direction text NOT NULL,
    channel text NOT NULL,
    outcome text NOT NULL,
    messages bigint NOT NULL,
    parts bigint NOT NULL,
    PRIMARY KEY (day, tenant_id, direction, channel, outcome)
);
-- Transactions only insert here, so that none waits for another. Upkeep folds it into the above.
CREATE TABLE usage_entry (
    LIKE usage_day,
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY
) WITH (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_cost_delay = 0);
CREATE VIEW usage AS
    SELECT * FROM usage_day UNION ALL
    SELECT day, tenant_id, direction, channel, outcome, messages, parts FROM usage_entry
    WHERE id > 0;

CREATE TABLE audit (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL DEFAULT now(),
    key_id bigint NOT NULL,
    admin boolean NOT NULL,
    tenant text, -- the one concerned, by name, since the entry outlives it
    address text NOT NULL,
    method text NOT NULL,
    path text NOT NULL,
    fields jsonb NOT NULL
);
CREATE INDEX audit_at ON audit (at);
CREATE INDEX audit_tenant ON audit (tenant, id);

-- An empty body is an erased one. Retention finds its work here.
CREATE INDEX message_finished ON message ((body = ''), finished_at) WHERE finished_at IS NOT NULL;

-- What is kept of an erased body, whose layout is in gateway/store/messages.c.
CREATE FUNCTION body_outline(body bytea) RETURNS jsonb LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    parts integer := 0;
    next integer := 0;
BEGIN
    WHILE next + 4 <= length(body) LOOP
        parts := parts + 1;
        next := next + 4 + get_byte(body, next + 3);
    END LOOP;
    RETURN jsonb_build_object('erased', jsonb_build_object(
        'parts', parts, 'dcs', CASE WHEN parts > 0 THEN get_byte(body, 0) ELSE 0 END));
END $$;

-- The messages to or from a number, and those made from them. It reads the table once a
-- generation: indexes for so rare a request would slow every submission.
CREATE FUNCTION messages_about(number text) RETURNS uuid[] LANGUAGE sql STABLE
SET enable_seqscan = on SET enable_nestloop = off SET enable_mergejoin = off AS $$
    WITH RECURSIVE about (id) AS (
        SELECT id FROM message WHERE number IN (sender, recipient)
        UNION SELECT m.id FROM about JOIN message m ON m.parent_id = about.id)
    SELECT array_agg(id) FROM about
$$;
