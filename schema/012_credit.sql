-- Amounts are millionths of the operator's currency. gateway/model/price_list.h explains `prices`.
ALTER TABLE tenant
    ADD prepaid boolean NOT NULL DEFAULT false,
    ADD low_credit bigint,
    ADD prices jsonb NOT NULL DEFAULT '{}';

ALTER TABLE message
    ADD price bigint,
    ADD priced_as text;

-- Rows are only ever added. A tenant's balance is the sum of its rows.
CREATE TABLE ledger (
    id bigint GENERATED ALWAYS AS IDENTITY,
    at timestamptz NOT NULL DEFAULT now(),
    amount bigint NOT NULL,
    subject uuid NOT NULL,
    tenant_id integer NOT NULL,
    month date NOT NULL DEFAULT date_trunc('month', now() AT TIME ZONE 'UTC'),
    kind text NOT NULL,
    reference text,
    PRIMARY KEY (tenant_id, id)
);
CREATE INDEX ledger_statement ON ledger (tenant_id, month, subject);
CREATE UNIQUE INDEX ledger_reference ON ledger (tenant_id, reference) WHERE reference IS NOT NULL;

-- The ledger's sum for each UTC month, changed in the same transaction.
CREATE TABLE ledger_month (
    tenant_id integer NOT NULL REFERENCES tenant,
    month date NOT NULL,
    amount bigint NOT NULL,
    PRIMARY KEY (tenant_id, month)
) WITH (fillfactor = 20);
