#include "channels/drivers/dahdi/caller_id.h"

#include <spandsp.h>
#include <stdlib.h>
#include <string.h>

#include "channels/drivers/caller_id_message.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { SEIZURE_BITS = 300, MARK_BITS = 180, TAIL_BITS = 10, STOP_BITS = 1 };

static const struct caller_id_variant variants[] = {
    { "none", CALLER_ID_NOT_SENT, false, false },
    { "etsi", CALLER_ID_AFTER_RING, false, false },
    { "bellcore", CALLER_ID_AFTER_RING, true, false },
    { "ring-pulse", CALLER_ID_AFTER_PULSE, false, false },
    { "dual-tone", CALLER_ID_AFTER_TONE, false, false },
    { "line-reversal", CALLER_ID_AFTER_TONE, false, true },
};

const struct caller_id_variant *caller_id_variant(const char *name)
{
    for (size_t i = 1; i < COUNT_OF(variants); i++)
        if (text_equal(variants[i].name, name))
            return &variants[i];
    return &variants[0];
}

static int standard_of(const struct caller_id_variant *variant)
{
    return variant->bell_202 ? ADSI_STANDARD_CLASS : ADSI_STANDARD_CLIP;
}

static int add_text(adsi_tx_state_t *tx, uint8_t *message, int len, uint8_t type, const char *text)
{
    return adsi_add_field(tx, message, len, type, (const uint8_t *)text, (int)strlen(text));
}

/* Both standards use the same codes for these parameters. */
static void put_message(adsi_tx_state_t *tx, const struct caller_id *id, const struct tm *time)
{
    uint8_t message[64 + NUMBER_SIZE];
    char date[16], number[NUMBER_SIZE + 1];
    bool international = *id->number == '+';

    strftime(date, sizeof date, "%m%d%H%M", time);
    TEXT_FORMAT(number, "%s%s", international ? "00" : "", id->number + international);
    int len = adsi_add_field(tx, message, -1, CLIP_MDMF_CALLERID, NULL, 0);
    len = add_text(tx, message, len, CLIP_DATETIME, date);
    if (id->withheld || !*number)
        len = add_text(tx, message, len, CLIP_ABSENCE1, id->withheld ? "P" : "O");
    else
        len = add_text(tx, message, len, CLIP_CALLER_NUMBER, number);
    adsi_tx_put_message(tx, message, len);
}

void caller_id_render(const struct caller_id_variant *variant, const struct caller_id *id,
                      const struct tm *local_time, struct caller_id_burst *out)
{
    memset(out, 0, sizeof *out);
    if (variant->alert == CALLER_ID_NOT_SENT)
        return;

    adsi_tx_state_t *tx = memory_checked(adsi_tx_init(NULL, standard_of(variant)));
    adsi_tx_set_preamble(tx, SEIZURE_BITS, MARK_BITS, TAIL_BITS, STOP_BITS);
    if (variant->alert == CALLER_ID_AFTER_TONE)
        adsi_tx_send_alert_tone(tx);
    put_message(tx, id, local_time);
    while (out->block_count < CALLER_ID_BLOCKS_MAX &&
           adsi_tx(tx, out->blocks[out->block_count], DRIVER_BLOCK_SAMPLES) > 0)
        out->block_count++;
    adsi_tx_free(tx);
}

struct caller_id_reader {
    adsi_rx_state_t *rx;
    bool complete;
    struct caller_id id;
};

static void on_message(void *arg, const uint8_t *bytes, int len)
{
    struct caller_id_reader *reader = arg;
    struct caller_id_message message;

    if (len <= 0 || !caller_id_message_read((struct reader){ bytes, (size_t)len }, &message))
        return;
    struct caller_id id = { .withheld = message.withheld };
    if (message.number.left && message.number.left < sizeof id.number)
        reader_bytes(&message.number, id.number, message.number.left);
    if (!number_is_dialable(id.number))
        id.number[0] = '\0';
    reader->id = id;
    reader->complete = true;
}

struct caller_id_reader *caller_id_reader_new(const struct caller_id_variant *variant)
{
    struct caller_id_reader *reader = MEMORY_NEW(struct caller_id_reader);
    reader->rx = memory_checked(adsi_rx_init(NULL, standard_of(variant), on_message, reader));
    return reader;
}

void caller_id_reader_free(struct caller_id_reader *reader)
{
    adsi_rx_free(reader->rx);
    free(reader);
}

bool caller_id_read(struct caller_id_reader *reader, const int16_t *block, struct caller_id *out)
{
    reader->complete = false;
    adsi_rx(reader->rx, block, DRIVER_BLOCK_SAMPLES);
    if (reader->complete)
        *out = reader->id;
    return reader->complete;
}
