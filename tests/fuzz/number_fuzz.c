/* A country byte, then a number as typed. Its stored form must read as itself. */
#include "tests/fuzz/fuzz.h"

#include "gateway/sms/dialplan_address.h"

static const struct config_dialplan plans[] = {
    { .country = "FR" },
    { .country = "CN" },
    { .country = "GB" },
    { .country = "DE", .area_code = "30", .short_digits_max = 3 },
    { .country = "other",
      .country_code = "351",
      .national_prefix = "none",
      .fixed_digits_min = 9,
      .fixed_digits_max = 9,
      .mobile_prefixes = "91, 92,93",
      .timezone = "Europe/Lisbon" },
};

static void check_number(const struct config_dialplan *plan, const struct number *number)
{
    struct number again;
    REQUIRE(dialplan_parse_sender(plan, number->text, "to", &again, NULL) == SMC_OK);
    REQUIRE(text_equal(again.text, number->text) && again.box == BOX_NONE);
    REQUIRE(dialplan_timezone(plan, number->text) && dialplan_language(plan, number->text));
    dialplan_kind(plan, number->text);

    struct address address = dialplan_to_address(plan, number->text, number->box);
    struct writer bytes = { 0 };
    REQUIRE(address_encode(&address, &bytes, "to", NULL) == SMC_OK);
    writer_free(&bytes);
}

void fuzz_input(struct reader input)
{
    const struct config_dialplan *plan = &plans[fuzz_byte(&input) % COUNT_OF(plans)];
    char *typed = fuzz_string(input);
    struct fault fault = { 0 };
    struct number number;
    if (dialplan_parse(plan, typed, "to", &number, &fault))
        fuzz_check_fault(&fault);
    else
        check_number(plan, &number);
    if (dialplan_parse_sender(plan, typed, "from", &number, &fault) == SMC_OK)
        check_number(plan, &number);
    dialplan_as_typed(typed, "to", &(struct address){ 0 }, &fault);
    free(typed);
}
