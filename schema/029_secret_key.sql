-- Has a row once the secrets are sealed. The key itself is never in the database.
CREATE TABLE secret_key (
    fingerprint bytea PRIMARY KEY,
    file text -- where the first node keeps it, for other processes on that machine
);
CREATE TRIGGER changed AFTER INSERT OR UPDATE OR DELETE ON secret_key
    EXECUTE FUNCTION directory_changed();
