-- A line whose device registers with us, and where that device last did so.
-- gateway/model/registration.h explains the columns.
CREATE TABLE sip_login (
    number text PRIMARY KEY REFERENCES subscriber ON DELETE CASCADE,
    sip_user text NOT NULL UNIQUE,
    secret text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    state text NOT NULL DEFAULT 'absent',
    since timestamptz,
    expires_at timestamptz,
    node text,
    transport text,
    address text,
    local_address text,
    contact text,
    user_agent text
);
