#include "dsp/tones.h"

#include <string.h>

#include "tests/unit/unit.h"

#define KEYS "0123456789*#ABCD ! "

static const struct line_case {
    const char *name;
    int level_dbm0;
    int16_t offset;
} lines[] = {
    { "a loud line", -6, 0 },
    { "a faint line", -40, 0 },
    { "DC from an analogue card", -26, 1000 },
    { "a faint line with DC", -36, -3000 },
};

static void on_key(void *arg, const struct tones_key *key)
{
    char *heard = arg;
    assert_true(strlen(heard) < sizeof KEYS - 1);
    heard[strlen(heard)] = key->key;
}

static void test_every_key_is_heard_once(void **state)
{
    const struct line_case *line = *state;
    char heard[sizeof KEYS] = "";
    int16_t block[160];
    struct tones_tx *tx = tones_tx_new();
    struct tones_rx *rx = tones_rx_new(on_key, heard);
    tones_tx_start(tx, &(struct tones_style){ line->level_dbm0, 60, 60 }, " " KEYS);
    for (size_t count; (count = tones_tx_fill(tx, block, COUNT_OF(block)));) {
        for (size_t i = 0; i < count; i++)
            block[i] = (int16_t)(block[i] + line->offset);
        tones_rx_feed(rx, block, count);
    }
    assert_string_equal(heard, "0123456789*#ABCD!");
    tones_rx_free(rx);
    tones_tx_free(tx);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, lines, test_every_key_is_heard_once);
    return failures;
}
