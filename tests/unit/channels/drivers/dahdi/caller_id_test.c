#include "channels/drivers/dahdi/caller_id.h"

#include <math.h>
#include <string.h>

#include "dsp/modem.h"
#include "gateway/base/hex.h"
#include "tests/unit/unit.h"

static const struct tm pi_day = { .tm_mon = 2, .tm_mday = 14, .tm_hour = 15, .tm_min = 9 };

#define DATE "01 08 3033313431353039"

static const struct row {
    const char *name, *variant;
    struct caller_id id;
    double mark_hz, space_hz;
    const char *message; /* without its checksum */
    const char *read_as;
} rows[] = {
    { "V.23",
      "etsi",
      { "0809101003", false },
      1300,
      2100,
      "80 16" DATE "02 0a 30383039313031303033",
      "0809101003" },
    { "Bell 202",
      "bellcore",
      { "5550100", false },
      1200,
      2200,
      "80 13" DATE "02 07 35353530313030",
      "5550100" },
    { "international",
      "ring-pulse",
      { "+331", false },
      1300,
      2100,
      "80 11" DATE "02 05 3030333331",
      "00331" },
    { "withheld", "dual-tone", { "0809101003", true }, 1300, 2100, "80 0d" DATE "04 01 50", "" },
    { "absent", "line-reversal", { "", false }, 1300, 2100, "80 0d" DATE "04 01 4f", "" },
};

static struct caller_id_burst burst;

static double power_at(double hz, size_t from, size_t count)
{
    const int16_t *samples = (const int16_t *)burst.blocks;
    double re = 0, im = 0;
    for (size_t i = from; i < from + count; i++) {
        re += samples[i] * cos(2 * M_PI * hz * (double)i / 8000);
        im += samples[i] * sin(2 * M_PI * hz * (double)i / 8000);
    }
    return re * re + im * im;
}

/* A demodulator that owes nothing to spandsp: the bits as a string, from a known start. */
static void demodulate(const struct row *row, size_t start, struct writer *bits)
{
    for (size_t n = 0;; n++) {
        size_t at = start + (n * 20 + 1) / 3;
        if (at + 7 > burst.block_count * DRIVER_BLOCK_SAMPLES)
            return;
        writer_u8(bits, power_at(row->mark_hz, at, 7) > power_at(row->space_hz, at, 7) ? '1' : '0');
    }
}

static void expected_bits(const char *hex, struct writer *bits)
{
    struct writer message = { 0 };
    unsigned sum = 0;

    assert_int_equal(hex_decode(hex, &message, NULL), SMC_OK);
    for (size_t i = 0; i < message.len; i++)
        sum += message.bytes[i];
    writer_u8(&message, (uint8_t)-sum);
    for (int i = 0; i < 300 + 180; i++)
        writer_u8(bits, i >= 300 || i % 2 ? '1' : '0');
    for (size_t i = 0; i < message.len; i++)
        for (int bit = 0; bit < 10; bit++)
            writer_u8(bits, (0x200 | message.bytes[i] << 1) >> bit & 1 ? '1' : '0');
    writer_text(bits, "11");
    writer_free(&message);
}

static void test_burst(void **state)
{
    const struct row *row = *state;
    const struct caller_id_variant *variant = caller_id_variant(row->variant);
    struct writer wanted = { 0 };
    bool found = false;

    caller_id_render(variant, &row->id, &pi_day, &burst);
    expected_bits(row->message, &wanted);
    size_t start = variant->alert == CALLER_ID_AFTER_TONE ? 170 * 8 : 0;
    for (size_t phase = 0; phase < 3 && !found; phase++) {
        struct writer bits = { 0 };
        demodulate(row, start + phase, &bits);
        found = strstr(writer_string(&bits), writer_string(&wanted));
        writer_free(&bits);
    }
    writer_free(&wanted);
    assert_true(found);
    if (start) {
        assert_true(power_at(2130, 0, 800) > 100 * power_at(row->mark_hz, 0, 800));
        assert_true(power_at(2750, 0, 800) > 100 * power_at(row->mark_hz, 0, 800));
    }
}

static void test_reading(void **state)
{
    const struct row *row = *state;
    const struct caller_id_variant *variant = caller_id_variant(row->variant);
    struct caller_id_reader *reader = caller_id_reader_new(variant);
    struct caller_id id = { "unread", false };
    int messages = 0;

    caller_id_render(variant, &row->id, &pi_day, &burst);
    for (size_t i = 0; i < burst.block_count; i++)
        messages += caller_id_read(reader, burst.blocks[i], &id);
    caller_id_reader_free(reader);
    assert_int_equal(messages, 1);
    assert_string_equal(id.number, row->read_as);
    assert_int_equal(id.withheld, row->id.withheld);
}

static const struct single {
    const char *name, *variant, *data, *read_as; /* NULL: no message is read */
    bool withheld;
} singles[] = {
    { "single format", "bellcore", "031415095550100", "5550100", false },
    { "single format in V.23", "etsi", "031415090809101003", "0809101003", false },
    { "single format, private", "bellcore", "03141509P", "", true },
    { "single format, out of area", "bellcore", "03141509O", "", false },
    { "single format, only the date", "bellcore", "03141509", "", false },
    { "single format, cut short", "bellcore", "0314", NULL, false },
};

static void test_single_data_format(void **state)
{
    const struct single *row = *state;
    const struct caller_id_variant *variant = caller_id_variant(row->variant);
    size_t len = strlen(row->data);
    uint8_t bytes[32] = { 0x04, (uint8_t)len };
    memcpy(bytes + 2, row->data, len);
    for (size_t i = 0; i < len + 2; i++)
        bytes[len + 2] -= bytes[i];

    struct modem_tx *tx = modem_tx_new();
    struct modem_burst shape = { variant->bell_202 ? MODEM_BELL202 : MODEM_V23, -14, 300, 180, 10 };
    modem_tx_start(tx, &shape, bytes, len + 3);
    struct caller_id_reader *reader = caller_id_reader_new(variant);
    struct caller_id id = { "unread", false };
    for (int i = 0; i < CALLER_ID_BLOCKS_MAX; i++) {
        int16_t block[DRIVER_BLOCK_SAMPLES] = { 0 };
        modem_tx_fill(tx, block, DRIVER_BLOCK_SAMPLES);
        caller_id_read(reader, block, &id);
    }
    caller_id_reader_free(reader);
    modem_tx_free(tx);
    assert_string_equal(id.number, row->read_as ? row->read_as : "unread");
    assert_int_equal(id.withheld, row->withheld);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, rows, test_burst);
    RUN_TABLE(failures, rows, test_reading);
    RUN_TABLE(failures, singles, test_single_data_format);
    return failures;
}
