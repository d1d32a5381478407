-- For cancel_sm and replace_if_present. The expression keeps their query off the indexes that hold
-- a recipient's whole history.
CREATE INDEX message_smpp_pending ON message (((recipient || '') COLLATE "C"), peer COLLATE "C")
    WHERE origin = 'smpp' AND finished_at IS NULL;
