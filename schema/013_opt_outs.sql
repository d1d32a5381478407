ALTER TABLE tenant
    ADD opt_out text NOT NULL DEFAULT 'advertising',
    ADD has_opt_outs boolean NOT NULL DEFAULT false, -- until then, no message costs a look-up
    ADD help_text text,
    ADD quiet_from integer NOT NULL DEFAULT 0, -- minutes after midnight; equal for none
    ADD quiet_until integer NOT NULL DEFAULT 0;

-- An erasure leaves these rows alone.
CREATE TABLE opt_out (
    tenant_id integer NOT NULL REFERENCES tenant ON DELETE CASCADE,
    number text COLLATE "C" NOT NULL,
    source text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (tenant_id, number)
);

ALTER TABLE message ADD listener text;
