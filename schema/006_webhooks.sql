-- gen_random_uuid is the server's one source of strong randomness without an extension.
CREATE FUNCTION random_secret() RETURNS bytea LANGUAGE sql AS $$
    SELECT sha256(uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()))
$$;

ALTER TABLE tenant
    ADD webhook_secret bytea NOT NULL DEFAULT random_secret(),
    ADD old_webhook_secret bytea, -- signs too, for a while after it was replaced
    ADD old_webhook_secret_until timestamptz;

CREATE TABLE webhook (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tenant_id integer NOT NULL REFERENCES tenant ON DELETE CASCADE,
    url text NOT NULL,
    events jsonb NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX webhook_tenant ON webhook (tenant_id, id);
CREATE TRIGGER changed AFTER INSERT OR DELETE ON webhook EXECUTE FUNCTION directory_changed();

-- The outbox: one event for one receiver.
CREATE TABLE webhook_delivery (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    seq bigint GENERATED ALWAYS AS IDENTITY,
    created_at timestamptz NOT NULL DEFAULT now(),
    due_at timestamptz, -- of the next attempt, or when the one under way counts as lost
    attempted_at timestamptz,
    lane bigint NOT NULL, -- the receiver, whose deliveries share a few connections
    tenant_id integer NOT NULL,
    webhook_id integer REFERENCES webhook ON DELETE CASCADE,
    message_id uuid NOT NULL,
    attempts integer NOT NULL DEFAULT 0,
    tries integer NOT NULL DEFAULT 0, -- since it was last replayed
    response_status integer,
    status text NOT NULL DEFAULT 'pending',
    callback_url text, -- in place of a webhook
    event text NOT NULL,
    error text,
    payload text NOT NULL
) WITH (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_cost_delay = 0);
CREATE INDEX webhook_delivery_due ON webhook_delivery (lane, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX webhook_delivery_ended ON webhook_delivery (created_at) WHERE due_at IS NULL;
CREATE INDEX webhook_delivery_listing ON webhook_delivery (tenant_id, status, seq);
CREATE INDEX webhook_delivery_message ON webhook_delivery (message_id);
CREATE INDEX webhook_delivery_webhook ON webhook_delivery (webhook_id) WHERE webhook_id IS NOT NULL;
