#include <string.h>

#include "channels/sim/inbox.h"
#include "channels/sim/joiner.h"
#include "gateway/base/text.h"
#include "tests/unit/unit.h"

static struct joiner joiner;

/* One of three UCS-2 parts, holding one letter. The caller owns the item. */
static json_t *add(const char *sender, int reference, int index, char letter)
{
    struct user_data part = {
        .dcs = 0x08,
        .has_header = true,
        .udl = 8,
        .len = 8,
        .bytes = { 5, 0, 3, (uint8_t)reference, 3, (uint8_t)index, 0, (uint8_t)letter },
    };
    struct link_message message = { .head.type = TPDU_DELIVER,
                                    .party_count = 1,
                                    .body = { &part, 1 } };
    TEXT_COPY(message.parties[0].address.text, sender);
    return joiner_add(&joiner, &message);
}

static void assert_text(json_t *item, const char *text)
{
    assert_non_null(item);
    assert_string_equal(json_string_value(json_object_get(item, "text")), text);
    json_decref(item);
}

static int tear_down(void **state)
{
    (void)state;
    joiner_clear(&joiner);
    return 0;
}

static void test_any_order_and_interleaved_senders(void **state)
{
    (void)state;
    assert_null(add("1", 7, 3, 'c'));
    assert_null(add("2", 7, 2, 'y'));
    assert_null(add("1", 7, 1, 'a'));
    assert_null(add("1", 7, 1, 'a'));
    assert_null(add("2", 7, 1, 'x'));
    assert_text(add("1", 7, 2, 'b'), "abc");
    assert_text(add("2", 7, 3, 'z'), "xyz");
    assert_int_equal(joiner.count, 0);
}

static void test_a_repeated_last_part_does_not_spoil_the_next_text(void **state)
{
    (void)state;
    assert_null(add("1", 7, 1, 'a'));
    assert_null(add("1", 7, 2, 'b'));
    assert_text(add("1", 7, 3, 'c'), "abc");
    assert_null(add("1", 7, 3, 'c'));
    assert_null(add("1", 7, 1, 'x'));
    assert_null(add("1", 7, 2, 'y'));
    assert_text(add("1", 7, 3, 'z'), "xyz");
}

static void test_the_oldest_unfinished_text_is_shown_with_its_gaps(void **state)
{
    (void)state;
    for (int reference = 0; reference < JOINER_PENDING_MAX; reference++)
        assert_null(add("1", reference, 2, (char)('a' + reference)));
    assert_text(add("1", 99, 1, 'z'), "[…]a[…]");
    json_t *pending = joiner_pending(&joiner);
    assert_int_equal(json_array_size(pending), JOINER_PENDING_MAX);
    assert_text(json_incref(json_array_get(pending, 0)), "[…]b[…]");
    json_decref(pending);
}

static void test_a_report_without_text(void **state)
{
    struct link_message report = {
        .head = { .type = TPDU_STATUS_REPORT,
                  .mr = 9,
                  .status = 0x61,
                  .scts = { 946684800, 3600 } },
        .parties = { { { ADDRESS_INTERNATIONAL, "33199000001" }, -1 } },
        .party_count = 1,
        .box = 2,
    };
    (void)state;
    json_t *item = joiner_add(&joiner, &report);
    json_t *wanted = json_pack("{s:s, s:i, s:i, s:s, s:n, s:s, s:i, s:s}", "kind", "report", "code",
                               0x61, "mr", 9, "recipient", "+33199000001", "discharged", "text", "",
                               "box", 2, "time", "2000-01-01T01:00:00");
    assert_true(json_equal(item, wanted));
    json_decref(item);
    json_decref(wanted);
}

static void test_a_full_inbox_drops_its_oldest(void **state)
{
    struct inbox inbox = { 0 };
    (void)state;
    for (int i = 1; i <= 5; i++)
        inbox_add(&inbox, json_pack("{s:o}", "text", json_sprintf("%d", i)), 3);
    json_t *all = inbox_items(&inbox, 0), *newest = inbox_items(&inbox, 4);
    assert_int_equal(inbox.dropped, 2);
    assert_text(json_incref(json_array_get(all, 0)), "3");
    assert_text(json_incref(json_array_get(newest, 0)), "5");
    json_decref(all);
    json_decref(newest);
    inbox_clear(&inbox);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(test_any_order_and_interleaved_senders, tear_down),
        cmocka_unit_test_teardown(test_a_repeated_last_part_does_not_spoil_the_next_text,
                                  tear_down),
        cmocka_unit_test_teardown(test_the_oldest_unfinished_text_is_shown_with_its_gaps,
                                  tear_down),
        cmocka_unit_test(test_a_report_without_text),
        cmocka_unit_test(test_a_full_inbox_drops_its_oldest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
