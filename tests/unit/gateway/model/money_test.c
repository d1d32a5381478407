#include "tests/unit/unit.h"

#include "gateway/model/money.h"
#include "gateway/model/price_list.h"

static const struct amount_case {
    const char *name; /* what is typed */
    int64_t want;
    const char *shown; /* NULL: refused */
} amounts[] = {
    { "0", 0, "0.00" },
    { "12", 12000000, "12.00" },
    { "0.1", 100000, "0.10" },
    { "-0.0425", -42500, "-0.0425" },
    { "0.000001", 1, "0.000001" },
    { "1000000000", MONEY_MAX, "1000000000.00" },
    { .name = "1000000000.000001" },
    { .name = "99999999999999999999" },
    { .name = "0.0000001" },
    { .name = "1,50" },
    { .name = "1e3" },
    { .name = "1." },
    { .name = ".5" },
    { .name = "-" },
    { .name = "" },
};

static void test_amount(void **state)
{
    const struct amount_case *c = *state;
    char shown[MONEY_TEXT_SIZE];
    int64_t got;
    assert_int_equal(money_parse(c->name, &got), c->shown != NULL);
    if (c->shown) {
        assert_int_equal(got, c->want);
        assert_string_equal(money_format(got, shown), c->shown);
    }
}

static const struct price_case {
    const char *name; /* the recipient */
    enum channel channel;
    int want;
    bool channel_matters;
} prices[] = {
    { "+33199000001", CHANNEL_TEXT, 1, false },    { "+33199000002", CHANNEL_TEXT, 2, true },
    { "+33199000002", CHANNEL_VOICE, 3, true },    { "+33639980001", CHANNEL_MODEM, 4, true },
    { "+33639980001", CHANNEL_SMPP, 2, true },     { "+4930123456", CHANNEL_VOICE, 5, false },
    { "+33@example.org", CHANNEL_MAIL, 5, false },
};

static void test_the_narrowest_price_counts(void **state)
{
    const struct price_case *c = *state;
    json_t *list = json_object();
    int64_t got;
    price_list_add(list, "+33199000001", CHANNEL_NONE, 1);
    price_list_add(list, "+33*", CHANNEL_NONE, 2);
    price_list_add(list, "+33*", CHANNEL_VOICE, 3);
    price_list_add(list, "+336*", CHANNEL_MODEM, 4);
    assert_int_equal(price_list_find(list, c->name, c->channel, &got), c->want != 5);
    assert_true(price_list_add(list, "*", CHANNEL_NONE, 5));
    assert_false(price_list_add(list, "*", CHANNEL_NONE, 6));
    assert_true(price_list_find(list, c->name, c->channel, &got));
    assert_int_equal(got, c->want);
    assert_int_equal(price_list_tells_channels(list, c->name), c->channel_matters);
    json_decref(list);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, amounts, test_amount);
    RUN_TABLE(failures, prices, test_the_narrowest_price_counts);
    return failures;
}
