-- What is remembered of a [modem] section from one run to the next.
CREATE TABLE modem (
    name text COLLATE "C" PRIMARY KEY,
    day integer NOT NULL DEFAULT 0, -- since 1970, in UTC
    parts integer NOT NULL DEFAULT 0, -- sent on that day; counted only under a daily limit
    tried_pin bytea -- the hash of a PIN that has been tried and is not known to have worked
);
