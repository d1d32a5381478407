ALTER TABLE subscriber
    ADD always_spoken boolean NOT NULL DEFAULT false,
    ADD refuses_reports boolean NOT NULL DEFAULT false,
    ADD blocked jsonb; -- an array of senders, or NULL
