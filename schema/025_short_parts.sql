-- Texts to a line that keeps damaging long frames are cut into short parts for a while.
ALTER TABLE subscriber
    ADD whole_texts boolean NOT NULL DEFAULT false,
    ADD lossy_until timestamptz;
-- Nobody has said of these lines that they can join parts.
UPDATE subscriber SET whole_texts = true;
