-- A delivery keeps the address that it was last sent to, and outlives its webhook.
ALTER TABLE webhook_delivery
    ADD sent_to text,
    DROP CONSTRAINT webhook_delivery_webhook_id_fkey,
    ADD FOREIGN KEY (webhook_id) REFERENCES webhook ON DELETE SET NULL;
UPDATE webhook_delivery d SET sent_to = w.url FROM webhook w WHERE w.id = d.webhook_id;
