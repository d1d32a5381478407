-- Accounts with HTTP providers. Routes and queues name them.
CREATE TABLE provider (
    name text COLLATE "C" PRIMARY KEY,
    settings jsonb NOT NULL, -- as gateway/provider/provider.c writes them
    token text NOT NULL, -- the secret in its callbacks' address; sealed, like the next two
    password text,
    signing_secret text,
    texts_since timestamptz NOT NULL -- polling asks for no older ones
);
CREATE TRIGGER changed AFTER INSERT OR UPDATE OF settings, token, password, signing_secret
    OR DELETE ON provider EXECUTE FUNCTION directory_changed();

-- For a provider that is polled: how often it has been asked about the part, and when it next is.
ALTER TABLE smpp_awaited
    ADD asked integer NOT NULL DEFAULT 0,
    ADD ask_at timestamptz;
