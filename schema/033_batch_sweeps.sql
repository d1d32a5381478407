-- A change of a batch's state reaches its messages a slice at a time. Until the last slice, these
-- hold the place of the last message that it has reached, so that any process can go on from there.
ALTER TABLE batch ADD swept_us bigint, ADD swept_seq bigint;
CREATE INDEX batch_sweeping ON batch (seq) WHERE swept_seq IS NOT NULL;
