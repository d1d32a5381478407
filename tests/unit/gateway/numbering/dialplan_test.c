#include "tests/unit/unit.h"

#include "gateway/base/text.h"
#include "gateway/sms/dialplan_address.h"

#define IN(name) (&(const struct config_dialplan){ .country = (name) })

static const struct config_dialplan BERLIN = { .country = "DE",
                                               .area_code = "30",
                                               .short_digits_max = 3 };
static const struct config_dialplan OVERRIDDEN = {
    .country = "DE", .fixed_digits_max = 10, .mobile_prefixes = "901", .mobile_digits_min = 9
};
static const struct config_dialplan PORTUGAL = {
    .country = "other",
    .country_code = "351",
    .national_prefix = "none",
    .fixed_digits_min = 9,
    .fixed_digits_max = 9,
    .mobile_prefixes = "91, 92,93",
    .timezone = "Europe/Lisbon",
};

static const struct reading {
    const char *name; /* as typed */
    const struct config_dialplan *plan;
    const char *number;
    int box;
    enum number_kind kind;
    const char *shown;
} READINGS[] = {
    { "01 99 00 00 01", IN("FR"), "+33199000001", BOX_NONE, NUMBER_FIXED, "0199000001" },
    { "01.99.00-00–01", IN("FR"), "+33199000001", BOX_NONE, NUMBER_FIXED, "0199000001" },
    { "\u202a+33\u00a01\u202f99000001\u202c", IN("FR"), "+33199000001", BOX_NONE, NUMBER_FIXED,
      "0199000001" },
    { "+33 (0)1 99 00 00 01", IN("FR"), "+33199000001", BOX_NONE, NUMBER_FIXED, "0199000001" },
    { "(0)1 99 00 00 01", IN("FR"), "+33199000001", BOX_NONE, NUMBER_FIXED, "0199000001" },
    { "(+33) 01 99 00 00 01", IN("FR"), "+33199000001", BOX_NONE, NUMBER_FIXED, "0199000001" },
    { "0033199000001", IN("FR"), "+33199000001", BOX_NONE, NUMBER_FIXED, "0199000001" },
    { "TEL:+33-1-99-00-00-01", IN("FR"), "+33199000001", BOX_NONE, NUMBER_FIXED, "0199000001" },
    { "33199000001", IN("FR"), "+33199000001", BOX_NONE, NUMBER_FIXED, "0199000001" },
    { "01990000013", IN("FR"), "+33199000001", 3, NUMBER_FIXED, "01990000013" },
    { "+331990000010", IN("FR"), "+33199000001", 0, NUMBER_FIXED, "01990000010" },
    { "0639980001", IN("FR"), "+33639980001", BOX_NONE, NUMBER_MOBILE, "0639980001" },
    { "0899000001", IN("FR"), "+33899000001", BOX_NONE, NUMBER_PREMIUM, "0899000001" },
    { "0590 12 34 56", IN("FR"), "+590590123456", BOX_NONE, NUMBER_FIXED, "0590123456" },
    { "+33 5 96 12 34 56", IN("FR"), "+596596123456", BOX_NONE, NUMBER_FIXED, "0596123456" },
    { "+262 (0)692 12 34 56", IN("FR"), "+262692123456", BOX_NONE, NUMBER_MOBILE, "0692123456" },
    { "05 08 41 23 45", IN("FR"), "+508412345", BOX_NONE, NUMBER_FIXED, "0508412345" },
    { "+508 41 23 45 2", IN("FR"), "+508412345", 2, NUMBER_FIXED, "05084123452" },
    { "36 00", IN("FR"), "3600", BOX_NONE, NUMBER_SHORT, "3600" },
    { "447700900123", IN("FR"), "+447700900123", BOX_NONE, NUMBER_FOREIGN, "+447700900123" },
    { "+81 (0)3 1234 5678", IN("FR"), "+81312345678", BOX_NONE, NUMBER_FOREIGN, "+81312345678" },
    { "１３８００１３８０００", IN("CN"), "+8613800138000", BOX_NONE, NUMBER_MOBILE,
      "13800138000" },
    { "010-123456781", IN("CN"), "+861012345678", 1, NUMBER_FIXED, "010123456781" },
    { "0571-12345678", IN("CN"), "+8657112345678", BOX_NONE, NUMBER_FIXED, "057112345678" },
    { "10690000123", IN("CN"), "10690000123", BOX_NONE, NUMBER_SHORT, "10690000123" },
    { "030/23125000", IN("DE"), "+493023125000", BOX_NONE, NUMBER_FIXED, "03023125000" },
    { "23125000", &BERLIN, "+493023125000", BOX_NONE, NUMBER_FIXED, "03023125000" },
    { "21", &BERLIN, "21", BOX_NONE, NUMBER_SHORT, "21" },
    { "(020) 7946 00009", IN("GB"), "+442079460000", 9, NUMBER_FIXED, "020794600009" },
    { "612 345 678", IN("ES"), "+34612345678", BOX_NONE, NUMBER_MOBILE, "612345678" },
    { "34912345678", IN("ES"), "+34912345678", BOX_NONE, NUMBER_FIXED, "912345678" },
    { "+39 06 1234 5678", IN("IT"), "+390612345678", BOX_NONE, NUMBER_FIXED, "0612345678" },
    { "079 123 45 67", IN("CH"), "+41791234567", BOX_NONE, NUMBER_MOBILE, "0791234567" },
    { "04 123 45 67", IN("BE"), "+3241234567", BOX_NONE, NUMBER_FIXED, "041234567" },
    { "0470 12 34 56", IN("BE"), "+32470123456", BOX_NONE, NUMBER_MOBILE, "0470123456" },
    { "06-12345678", IN("NL"), "+31612345678", BOX_NONE, NUMBER_MOBILE, "0612345678" },
    { "0662 123456", IN("AT"), "+43662123456", BOX_NONE, NUMBER_FIXED, "0662123456" },
    { "1 (212) 555-0100", IN("US"), "+12125550100", BOX_NONE, NUMBER_FIXED, "2125550100" },
    { "011 33 199000001", IN("US"), "+33199000001", BOX_NONE, NUMBER_FOREIGN, "+33199000001" },
    { "**620", IN("DE"), "**620", BOX_NONE, NUMBER_SHORT, "**620" },
    { "＊＊ 1", IN("de"), "**1", BOX_NONE, NUMBER_SHORT, "**1" },
    { "8888", &BERLIN, "8888", BOX_NONE, NUMBER_SHORT, "8888" },
    { "2021", &BERLIN, "2021", BOX_NONE, NUMBER_SHORT, "2021" },
    { "0836000000", IN("FR"), "+33836000000", BOX_NONE, NUMBER_PREMIUM, "0836000000" },
    { "0810000000", IN("FR"), "+33810000000", BOX_NONE, NUMBER_PREMIUM, "0810000000" },
    { "0809101000", IN("FR"), "+33809101000", BOX_NONE, NUMBER_FIXED, "0809101000" },
    { "0710000000", IN("FR"), "+33710000000", BOX_NONE, NUMBER_MOBILE, "0710000000" },
    { "06542 00000", IN("AT"), "+43654200000", BOX_NONE, NUMBER_FIXED, "0654200000" },
    { "400-000-0000", IN("CN"), "+864000000000", BOX_NONE, NUMBER_FIXED, "4000000000" },
    { "07700 900123", IN("GB"), "+447700900123", BOX_NONE, NUMBER_MOBILE, "07700900123" },
    { "01632 960001", IN("GB"), "+441632960001", BOX_NONE, NUMBER_FIXED, "01632960001" },
    { "0151 2345678", IN("DE"), "+491512345678", BOX_NONE, NUMBER_MOBILE, "01512345678" },
    { "090-1234-5678", IN("JP"), "+819012345678", BOX_NONE, NUMBER_MOBILE, "09012345678" },
    { "+81 03 1234 5678", IN("FR"), "+81312345678", BOX_NONE, NUMBER_FOREIGN, "+81312345678" },
    /* Benin's numbers gained two digits in 2024. */
    { "+229 01 97 00 00 00", IN("FR"), "+2290197000000", BOX_NONE, NUMBER_FOREIGN,
      "+2290197000000" },
    { "030 231250002", &OVERRIDDEN, "+493023125000", 2, NUMBER_FIXED, "030231250002" },
    { "0901234567", &OVERRIDDEN, "+49901234567", BOX_NONE, NUMBER_MOBILE, "0901234567" },
    { "931 234 567", &PORTUGAL, "+351931234567", BOX_NONE, NUMBER_MOBILE, "931234567" },
};

static void test_reading(void **state)
{
    const struct reading *row = *state;
    struct number number, again;
    char shown[ADDRESS_TEXT_SIZE + 1];

    assert_int_equal(dialplan_check(row->plan, NULL), SMC_OK);
    assert_int_equal(dialplan_parse_sender(row->plan, row->name, "to", &number, NULL), SMC_OK);
    assert_string_equal(number.text, row->number);
    assert_int_equal(number.box, row->box);
    assert_int_equal(dialplan_kind(row->plan, number.text), row->kind);

    /* A reply goes back to the same place. */
    struct address address = dialplan_to_address(row->plan, number.text, number.box);
    assert_string_equal(address_format(&address, shown), row->shown);
    assert_int_equal(dialplan_from_address(row->plan, &address, "to", &again, NULL), SMC_OK);
    assert_string_equal(again.text, row->number);
    assert_int_equal(again.box, row->box);
}

static const struct refusal {
    const char *name, *reason;
} REFUSALS[] = {
    { "", "no digits" },
    { "+", "no digits" },
    { "01 99 O0", "\"O\" is not a digit" },
    { "01+99", "\"+\" is not a digit" },
    { "01\xff", "UTF-8" },
    { "019900", "too short" },
    { "019900000123", "too long" },
    { "06399800011", "too long" },
    { "199000001", "starts with 0" },
    { "7", "short code" },
    { "+999123456789", "no country" },
    { "000199000001", "no country" },
    { "***620", "is not a digit" },
    { "*6*20", "is not a digit" },
    { "**", "no digits" },
    { "+81312345", "too short" },
    { "+11234567890", "starts that way" },
    { "+8112", "7 to 15" },
    { "+8112345678901234", "7 to 15" },
    { "+1212555010", "too short" },
    { "+4420794600009", "too long" },
    { "012345678901234567890123456789012345678901234567890", "too many" },
};

static void test_refusal(void **state)
{
    const struct refusal *row = *state;
    struct number number;
    struct fault fault = { 0 };
    assert_int_equal(dialplan_parse(IN("FR"), row->name, "to", &number, &fault), SMC_ERR_INVALID);
    assert_string_equal(fault.field, "to");
    if (!strstr(fault.detail, row->reason))
        fail_msg("%s", fault.detail);
}

static const struct typed_address {
    const char *name;
    struct address address;
    const char *number; /* NULL: refused */
} ADDRESSES[] = {
    { "international", { ADDRESS_INTERNATIONAL, "3221234567" }, "+3221234567" },
    { "international with a +", { ADDRESS_INTERNATIONAL, "+33199000001" }, "+33199000001" },
    { "international, yet as dialled", { ADDRESS_INTERNATIONAL, "0199000001" }, "+33199000001" },
    { "international, yet a short code", { ADDRESS_INTERNATIONAL, "3600" }, "3600" },
    { "national", { ADDRESS_NATIONAL, "199000001" }, "+33199000001" },
    { "national with its prefix", { ADDRESS_NATIONAL, "0199000001" }, "+33199000001" },
    { "name", { ADDRESS_ALPHANUMERIC, "Café d'Éva" }, "Café d'Éva" },
    { "name with a cedilla", { ADDRESS_ALPHANUMERIC, "François" }, "François" },
    { "long name", { ADDRESS_ALPHANUMERIC, "Ten chars €" }, NULL },
    { "name outside the alphabet", { ADDRESS_ALPHANUMERIC, "Hôtel" }, NULL },
    { "name on two lines", { ADDRESS_ALPHANUMERIC, "a\nb" }, NULL },
    { "star", { ADDRESS_UNKNOWN, "*21#" }, NULL },
};

static void test_address(void **state)
{
    const struct typed_address *row = *state;
    struct number number;
    enum smc_err err = dialplan_from_address(IN("FR"), &row->address, "from", &number, NULL);
    assert_int_equal(err == SMC_OK, row->number != NULL);
    if (row->number)
        assert_string_equal(number.text, row->number);
}

static const struct place {
    const char *name;
    const struct config_dialplan *plan;
    const char *timezone, *language;
} PLACES[] = {
    { "+33199000001", IN("FR"), "Europe/Paris", "fr" },
    { "+33639980001", IN("FR"), "Europe/Paris", "fr" },
    { "+594594123456", IN("FR"), "America/Cayenne", "fr" },
    { "+262269123456", IN("FR"), "Indian/Mayotte", "fr" },
    { "+262262123456", IN("GB"), "Indian/Reunion", "fr" },
    { "+508412345", IN("FR"), "America/Miquelon", "fr" },
    { "+34922123456", IN("ES"), "Atlantic/Canary", "es" },
    { "+8613800138000", IN("FR"), "Asia/Shanghai", "zh" },
    { "+81312345678", IN("FR"), "Asia/Tokyo", "en" },
    { "+14155550100", IN("US"), "America/Los_Angeles", "en" },
    { "+14155550100",
      &(const struct config_dialplan){ .country = "US", .timezone = "America/Chicago" },
      "America/Chicago", "en" },
    { "+80012345678", IN("DE"), "Europe/Berlin", "en" },
    { "201", IN("AT"), "Europe/Vienna", "de" },
    { "3600", &PORTUGAL, "Europe/Lisbon", "en" },
};

static void test_place(void **state)
{
    const struct place *row = *state;
    assert_string_equal(dialplan_timezone(row->plan, row->name), row->timezone);
    assert_string_equal(dialplan_language(row->plan, row->name), row->language);
}

static const struct mistake {
    const char *name; /* the key */
    struct config_dialplan plan;
} MISTAKES[] = {
    { "country_code", { .country = "other" } },
    { "country_code", { .country = "other", .country_code = "+351" } },
    { "country", { .country = "UK" } },
    { "extensions", { .country = "DE", .extensions = { 1, (const char *[]){ "20-29" } } } },
    { "area_code", { .country = "DE", .area_code = "030" } },
    { "mobile_prefixes", { .country = "FR", .mobile_prefixes = "6-7" } },
    { "fixed_digits_min", { .country = "FR", .fixed_digits_min = 10 } },
    { "timezone", { .country = "FR", .timezone = "Europe/Pariss" } },
    { "timezone", { .country = "FR", .timezone = "Europe" } },
};

static void test_mistake(void **state)
{
    const struct mistake *row = *state;
    struct fault fault = { 0 };
    assert_int_equal(dialplan_check(&row->plan, &fault), SMC_ERR_INVALID);
    assert_string_equal(fault.field, row->name);
}

/* Stored numbers are read again, from routes and keyword commands for instance. */
static void test_the_stored_form_reads_as_itself(void **state)
{
    (void)state;
    static const char *const COUNTRIES[] = { "FR", "CN", "DE", "GB", "ES", "IT", "CH",
                                             "BE", "NL", "AT", "US", "JP", "RU", "LU" };
    uint64_t seed = 164;
    int accepted = 0;
    for (int round = 0; round < 30000; round++) {
        const struct config_dialplan plan = {
            .country = COUNTRIES[unit_random(&seed) % COUNT_OF(COUNTRIES)]
        };
        char typed[20] = { "+0012356"[unit_random(&seed) % 8] };
        for (size_t at = 1 + unit_random(&seed) % 15; at > 0; at--)
            typed[at] = (char)('0' + unit_random(&seed) % 10);

        struct number first, second = { 0 };
        if (dialplan_parse(&plan, typed, "to", &first, NULL))
            continue;
        accepted++;
        dialplan_parse(&plan, first.text, "to", &second, NULL);
        if (!text_equal(first.text, second.text) || second.box != BOX_NONE)
            fail_msg("%s in %s: %s, then %s", typed, plan.country, first.text, second.text);
    }
    assert_true(accepted > 5000);
}

/* Whatever box the sender has, the number that we show must lead back to the sender's line. */
static void test_a_shown_sender_is_never_a_stranger(void **state)
{
    (void)state;
    static const struct {
        const char *country, *line, *shown;
    } LINES[] = {
        { "DE", "+493012345678", "03012345678" },
        { "IT", "+390212345678", "0212345678" },
        { "AT", "+4312345678", "012345678" },
        { "CN", "+864332345678", "04332345678" },
        { "DE", "21", "21" },
        { "CN", "+861023456789", "010234567892" },
        { "FR", "+33639980001", "0639980001" },
        { "FR", "+33199000001", "01990000012" },
    };
    for (size_t i = 0; i < COUNT_OF(LINES); i++) {
        const struct config_dialplan *plan = IN(LINES[i].country);
        char shown[NUMBER_SIZE];
        struct number reply;
        assert_string_equal(dialplan_format(plan, LINES[i].line, 2, shown), LINES[i].shown);
        assert_int_equal(dialplan_parse(plan, shown, "to", &reply, NULL), SMC_OK);
        assert_string_equal(reply.text, LINES[i].line);
        assert_int_equal(reply.box, dialplan_shows_box(plan, LINES[i].line) ? 2 : BOX_NONE);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_the_stored_form_reads_as_itself),
                                        cmocka_unit_test(test_a_shown_sender_is_never_a_stranger) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, READINGS, test_reading);
    RUN_TABLE(failures, REFUSALS, test_refusal);
    RUN_TABLE(failures, ADDRESSES, test_address);
    RUN_TABLE(failures, PLACES, test_place);
    RUN_TABLE(failures, MISTAKES, test_mistake);
    return failures;
}
