-- A receiver that was written for another gateway is called as that gateway would call it.
ALTER TABLE webhook
    ADD dialect text NOT NULL DEFAULT 'smcgw',
    ADD replies boolean NOT NULL DEFAULT true; -- whether its answer goes back as a text
ALTER TABLE webhook_delivery ADD callback_dialect text;

-- Twilio's credentials are a key like any other. The token also signs callbacks, so it is kept.
ALTER TABLE api_key ADD account_sid text, ADD auth_token text;
CREATE UNIQUE INDEX api_key_twilio ON api_key (tenant_id) WHERE account_sid IS NOT NULL;
