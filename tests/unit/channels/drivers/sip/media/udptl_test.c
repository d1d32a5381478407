#include "channels/drivers/sip/media/udptl.h"

#include "tests/unit/unit.h"

#define BYTES(text)                                                                                \
    {                                                                                              \
        (const uint8_t *)(text), sizeof(text) - 1                                                  \
    }

static const struct example {
    const char *name;
    struct reader bytes;
    size_t packets; /* 0: it is refused */
} examples[] = {
    { "alone", BYTES("\0\5\1\4\0\0"), 1 },
    { "with two copies", BYTES("\0\5\1\4\0\2\1\2\1\0"), 3 },
    { "with parity", BYTES("\0\5\1\4\x80\1\3\1\1\7"), 1 },
    { "a length in the long form", BYTES("\0\5\x80\1\4\0\0"), 1 },
    { "a copy is missing", BYTES("\0\5\1\4\0\2\1\2"), 0 },
    { "a packet is cut short", BYTES("\0\5\x09\4\0\0"), 0 },
    { "fragments", BYTES("\0\5\xc1\4\0\0"), 0 },
};

static void test_read(void **state)
{
    const struct example *example = *state;
    struct udptl_datagram datagram;

    assert_int_equal(udptl_read(example->bytes, &datagram), example->packets != 0);
    if (!example->packets)
        return;
    assert_int_equal(datagram.sequence, 5);
    assert_int_equal(datagram.count, example->packets);
    assert_int_equal(*datagram.packets[0].next, 4);
}

static void test_copies_are_newest_first_and_fit_the_peers_limit(void **state)
{
    (void)state;
    struct udptl_sender sender = { 0 };
    struct writer out = { 0 };

    for (uint8_t packet = 10; packet < 15; packet++) {
        out.len = 0;
        udptl_write(&sender, (struct reader){ &packet, 1 }, UDPTL_COPIES, 13, &out);
    }
    assert_int_equal(out.len, 10);
    assert_memory_equal(out.bytes, ((uint8_t[]){ 0, 4, 1, 14, 0, 2, 1, 13, 1, 12 }), 10);
    writer_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_copies_are_newest_first_and_fit_the_peers_limit),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, examples, test_read);
    return failures;
}
