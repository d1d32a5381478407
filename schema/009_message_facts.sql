-- Facts that steer a message get columns, and leave `extra`.
ALTER TABLE message
    ADD single_shot boolean NOT NULL DEFAULT false,
    ADD transfers integer NOT NULL DEFAULT 0,
    ADD text_failure text;

UPDATE message SET
    transfers = coalesce((extra -> 'transfer_hops')::integer, 0),
    text_failure = extra ->> 'text_failure',
    extra = nullif(extra - 'transfer_hops' - 'text_failure', '{}')
WHERE extra ?| '{transfer_hops,text_failure}';

-- A report whose medium is text goes as an ordinary message, not as a STATUS-REPORT.
UPDATE message SET medium = 'text'
WHERE kind = 'report' AND stage <> 'done' AND NOT coalesce(extra ? 'report', false);
