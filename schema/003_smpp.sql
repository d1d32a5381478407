-- A route of kind 'smpp' has a peer's name as its target, and may have a second route for when
-- that peer is down. An inbox route with a target also sends a copy to that peer.
ALTER TABLE route
    ADD second_kind text, -- 'smpp', 'lines' or NULL
    ADD second_target text;

-- Accounts bind to us, and links are binds that we make. Routes and queues name either.
CREATE TABLE smpp_peer (
    name text COLLATE "C" PRIMARY KEY,
    is_link boolean NOT NULL,
    tenant_id integer NOT NULL REFERENCES tenant,
    system_id text NOT NULL,
    secret text, -- an account's Argon2id hash, or a link's password
    options jsonb NOT NULL -- as gateway/service/smpp_peer.c writes them
);
CREATE UNIQUE INDEX smpp_peer_login ON smpp_peer (system_id) WHERE NOT is_link;
CREATE TRIGGER changed AFTER INSERT OR UPDATE OR DELETE ON smpp_peer
    EXECUTE FUNCTION directory_changed();

-- Each node rewrites its own rows every few seconds. A row past `until` is a dead node's.
CREATE TABLE smpp_bind (
    node text COLLATE "C" NOT NULL,
    peer text COLLATE "C" NOT NULL,
    mode text NOT NULL,
    takes_messages boolean NOT NULL,
    address text NOT NULL,
    bound_at timestamptz NOT NULL,
    until timestamptz NOT NULL
);
CREATE INDEX smpp_bind_peer ON smpp_bind (peer);

-- A part that a peer has taken, under the id that it gave. cause is set by its receipt.
CREATE TABLE smpp_awaited (
    message_id uuid NOT NULL,
    part integer NOT NULL,
    peer text COLLATE "C" NOT NULL,
    remote_id text COLLATE "C" NOT NULL,
    recipient text NOT NULL,
    cause text,
    until timestamptz NOT NULL,
    PRIMARY KEY (message_id, part)
);
CREATE INDEX smpp_awaited_id ON smpp_awaited (peer, remote_id);
CREATE INDEX smpp_awaited_until ON smpp_awaited (until);

-- A receipt that fitted no awaited part when it came. It is tried again once the leases that
-- were open then have ended, because by then every id that it could mean has been recorded.
CREATE TABLE smpp_early_receipt (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    lease_ids bigint[] NOT NULL,
    receipt jsonb NOT NULL
);

-- The messages of one submit_multi answer to one id.
CREATE INDEX message_smpp_id ON message ((extra ->> 'smpp_id')) WHERE extra ? 'smpp_id';
