#include "tests/unit/unit.h"

#include "gateway/base/hex.h"
#include "gateway/sms/body.h"

static const struct reading {
    const char *name; /* the text */
    const char *header, *septets;
    uint8_t plain_dcs; /* once the tables are dropped, from class 1; 0 if there are none to drop */
} READINGS[] = {
    { "aquí", "240102", "6171751b69", 0x19 },
    { "não", "250103", "6e7b6f", 0x19 },
    { "Ağrı €", "250101", "410c72072004", 0x19 },
    { "Şişli ç€", "240101", "1b53691b736c69201b631b65", 0x19 },
    { "Ωê{", "250103240103", "1b15041b28", 0x19 },
    { "কথা ১", "250104240104", "152a50201b1a", 0x19 },
    { "ગુજરાત", "250105", "17531d445027", 0x19 },
    { "नमस्ते। A", "240106250106", "2f424c5f27591b19201b41", 0x19 },
    { "ಕನ್ನಡ", "250107", "152f5f2f24", 0x19 },
    { "മല.", "250108", "42462e", 0x19 },
    { "ଓଡ଼ିଆ୪", "250109240109", "13244e51041b20", 0x19 },
    { "ਪੰਜਾਬ", "25010a", "3d7b1d5040", 0x19 },
    { "தமிழ்௮", "25010b24010b", "274251485f1b24", 0x19 },
    { "తెలుగు౦", "25010c24010c", "2758465317531b1c", 0x19 },
    { "اردو؟", "25010d24010d", "00251a531b33", 0x19 },
    { "hola", "240102", "686f6c61", 0x11 },
    { "Ç b ", "240102", "091b1b1b621b", 0x11 },
    { "the last counts: ã", "250101250103", "746865206c61737420636f756e74733a207b", 0x19 },
    { "ä: no Spanish locking table", "250102", NULL, 0 },
    { "ä: no such language", "25010e2401ff", NULL, 0 },
    { "ä: an element of the wrong length", "25020303", NULL, 0 },
};

static void add_part(struct body *body, const char *header_hex, const char *septets_hex)
{
    struct writer header = { 0 }, septets = { 0 };
    struct user_data part;
    assert_int_equal(hex_decode(header_hex, &header, NULL), SMC_OK);
    assert_int_equal(hex_decode(septets_hex, &septets, NULL), SMC_OK);
    assert_int_equal(
        user_data_build(&part, 0x11, header.bytes, header.len, septets.bytes, septets.len, NULL),
        SMC_OK);
    body_append(body, &part);
    writer_free(&header);
    writer_free(&septets);
}

static void assert_text(const struct body *body, const char *wanted)
{
    struct writer text = { 0 };
    assert_true(body_text(body, &text));
    assert_string_equal(writer_string(&text), wanted);
    writer_free(&text);
}

static void test_reading(void **state)
{
    const struct reading *row = *state;
    const char *text = row->septets ? row->name : "ä";
    struct body body = { 0 };
    add_part(&body, row->header, row->septets ? row->septets : "7b");
    assert_text(&body, text);
    assert_int_equal(body_drop_tables(&body), row->plain_dcs != 0);
    assert_text(&body, text);
    if (row->plain_dcs) {
        assert_int_equal(body.parts[0].dcs, row->plain_dcs);
        assert_false(body.parts[0].has_header);
    }
    body_free(&body);
}

static void test_each_part_has_its_own_tables(void **state)
{
    (void)state;
    struct body body = { 0 };
    add_part(&body, "0003070401250103", "7b");
    add_part(&body, "0003070402", "7b");
    add_part(&body, "0003070403240102", "1b");
    add_part(&body, "0003070404240102", "69");
    assert_text(&body, "ãäí");
    body_free(&body);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_each_part_has_its_own_tables) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, READINGS, test_reading);
    return failures;
}
