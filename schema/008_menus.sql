-- YD/T's on-demand services. docs/menus.md describes a definition, which is kept as it was sent.
CREATE TABLE menu (
    code bigint PRIMARY KEY,
    tenant_id integer NOT NULL REFERENCES tenant ON DELETE CASCADE,
    title text NOT NULL,
    listed boolean NOT NULL,
    definition jsonb NOT NULL
);
CREATE INDEX menu_tenant ON menu (tenant_id, code);
