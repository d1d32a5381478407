-- How text calls with one line differ from the settings. NULL follows the settings.
ALTER TABLE subscriber
    ADD caller_id_suffix text,
    ADD tx_gain_db integer NOT NULL DEFAULT 0,
    ADD opening_delay_ms integer;
