CREATE TABLE tenant (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE,
    default_sender text,
    created_at timestamptz NOT NULL DEFAULT now()
);
INSERT INTO tenant (name) VALUES ('operator');

CREATE TABLE api_key (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    hash bytea NOT NULL UNIQUE,
    tenant_id integer REFERENCES tenant, -- NULL: an admin token
    label text NOT NULL DEFAULT '',
    scopes text[] NOT NULL DEFAULT '{send,read,manage}',
    created_at timestamptz NOT NULL DEFAULT now(),
    revoked_at timestamptz
);

-- The longest prefix wins. A tenant's own numbers are its inbox routes.
CREATE TABLE route (
    prefix text NOT NULL,
    exact boolean NOT NULL DEFAULT false,
    kind text NOT NULL,
    target text,
    tenant_id integer REFERENCES tenant,
    PRIMARY KEY (prefix, exact),
    CHECK (kind <> 'inbox' OR tenant_id IS NOT NULL)
);

-- Processes keep tenants and routes in memory for as long as this number stands.
CREATE TABLE directory (version bigint NOT NULL);
INSERT INTO directory VALUES (1);

CREATE FUNCTION directory_changed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE directory SET version = version + 1;
    NOTIFY smcgw_directory;
    RETURN NULL;
END $$;
CREATE TRIGGER changed AFTER INSERT OR UPDATE OR DELETE ON tenant
    EXECUTE FUNCTION directory_changed();
CREATE TRIGGER changed AFTER INSERT OR UPDATE OR DELETE ON api_key
    EXECUTE FUNCTION directory_changed();
CREATE TRIGGER changed AFTER INSERT OR UPDATE OR DELETE ON route
    EXECUTE FUNCTION directory_changed();

CREATE TABLE subscriber (
    number text PRIMARY KEY,
    tenant_id integer NOT NULL REFERENCES tenant,
    subscribed boolean NOT NULL DEFAULT true, -- false: an ordinary line that we know of
    protocol text NOT NULL DEFAULT 'p1',
    alphabet text NOT NULL DEFAULT 'gsm',
    clip boolean NOT NULL DEFAULT true,
    protected boolean NOT NULL DEFAULT false,
    suspended boolean NOT NULL DEFAULT false,
    timezone text, -- NULL, here and below: as the dial plan says
    language text,
    created_at timestamptz NOT NULL DEFAULT now()
);

-- gateway/store/message.h explains the columns. tenant_id has no foreign key, whose check
-- would slow every submission; a tenant that has messages is never deleted.
CREATE TABLE message (
    id uuid PRIMARY KEY,
    seq bigint GENERATED ALWAYS AS IDENTITY,
    created_at timestamptz NOT NULL,
    expires_at timestamptz NOT NULL,
    send_at timestamptz,
    due_at timestamptz,
    finished_at timestamptz,
    lease_id bigint,
    parent_id uuid,
    tenant_id integer NOT NULL,
    sender_box integer,
    recipient_box integer,
    target_box integer,
    pid integer NOT NULL,
    mr integer NOT NULL,
    tries integer NOT NULL DEFAULT 0,
    attempts integer NOT NULL DEFAULT 0,
    units_done integer NOT NULL DEFAULT 0,
    urgent boolean NOT NULL,
    kind text NOT NULL,
    direction text NOT NULL,
    origin text NOT NULL,
    peer text,
    sender text,
    recipient text NOT NULL,
    medium text,
    advertising text,
    report_wish text,
    status text NOT NULL,
    stage text NOT NULL,
    queue text COLLATE "C",
    channel text,
    target text,
    form text,
    cause text,
    body bytea NOT NULL,
    extra jsonb
) WITH (
    -- The queue's indexes fill with dead entries at a rate that ignores the table's size.
    autovacuum_vacuum_scale_factor = 0.01,
    autovacuum_vacuum_threshold = 20000,
    autovacuum_vacuum_cost_delay = 0,
    vacuum_index_cleanup = on
);
CREATE INDEX message_due ON message (tenant_id, due_at, seq)
    WHERE due_at IS NOT NULL AND lease_id IS NULL;
CREATE INDEX message_queue ON message (queue, tenant_id, seq)
    WHERE queue IS NOT NULL AND lease_id IS NULL;
CREATE INDEX message_listing ON message (tenant_id, direction COLLATE "C", status COLLATE "C", seq)
    WHERE kind <> 'part';
CREATE INDEX message_recipient ON message (recipient COLLATE "C", seq) WHERE kind <> 'part';

CREATE TABLE attempt (
    message_id uuid NOT NULL REFERENCES message ON DELETE CASCADE,
    number integer NOT NULL,
    started_at timestamptz NOT NULL,
    ended_at timestamptz NOT NULL,
    channel text NOT NULL,
    target text,
    port text,
    cause text NOT NULL,
    detail text,
    transliterated boolean NOT NULL,
    confirmed boolean NOT NULL,
    trace jsonb,
    PRIMARY KEY (message_id, number)
);

-- A wish that a line be called. Rows are only inserted and deleted, and may repeat, so that
-- schedulers and workers never wait for each other.
CREATE TABLE call_request (
    id bigint GENERATED ALWAYS AS IDENTITY,
    tenant_id integer NOT NULL,
    line_group text COLLATE "C" NOT NULL,
    line text COLLATE "C" NOT NULL,
    queue text COLLATE "C" NOT NULL,
    PRIMARY KEY (line_group, tenant_id, id)
) WITH (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_cost_delay = 0);
CREATE INDEX call_request_queue ON call_request (queue);

-- The right to deliver some messages. UNIQUE keeps a line to one live call.
CREATE TABLE lease (
    id bigint GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY,
    until timestamptz NOT NULL,
    holder text, -- NULL: the call is over, and the line rests
    line text COLLATE "C" UNIQUE,
    line_group text,
    queue text,
    message_ids uuid[] NOT NULL DEFAULT '{}'
) WITH (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_cost_delay = 0);

-- What makes a repeat harmless: an Idempotency-Key, or a telephone's TP-MR.
CREATE TABLE idempotency (
    tenant_id integer NOT NULL,
    key text COLLATE "C" NOT NULL,
    digest bytea NOT NULL,
    message_id uuid NOT NULL,
    until timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, key)
);
CREATE INDEX idempotency_until ON idempotency (until);
