#include "tests/unit/unit.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "gateway/base/hex.h"
#include "gateway/sms/body.h"
#include "gateway/sms/charset.h"
#include "gateway/sms/unicode.h"

static struct body body_of(const char *text, struct body_options options)
{
    struct body body;
    assert_int_equal(body_from_text(&body, text, strlen(text), &options, NULL), SMC_OK);
    return body;
}

/* NULL: the body is not text. */
static void assert_text(const struct body *body, const char *wanted)
{
    struct writer text = { 0 };
    assert_int_equal(body_text(body, &text), wanted != NULL);
    assert_string_equal(writer_string(&text), wanted ? wanted : "");
    writer_free(&text);
}

static char *repeated(const char *piece, size_t count, const char *tail)
{
    struct writer text = { 0 };
    while (count--)
        writer_text(&text, piece);
    writer_text(&text, tail);
    return writer_string(&text);
}

static const struct writing {
    const char *name;
    uint8_t dcs;
    const char *faithful; /* NULL: body_to_gsm declines */
    const char *forced;   /* NULL: the same as faithful, or else as the text */
} WRITINGS[] = {
    { "", DCS_GSM7, NULL, NULL },
    { "é€{@ \f^}\\[~]|£¥ΔΞ¿à", DCS_GSM7, NULL, NULL },
    { "Ça va ? REÇU. Ça oui", DCS_GSM7, NULL, NULL },
    { "J’ai reçu ça, garçon", DCS_UCS2, "J'ai reçu ça, garçon", NULL },
    { "ça", DCS_UCS2, "Ça", NULL },
    { "il dit Ça", DCS_UCS2, "il dit ça", NULL },
    { "Fête «\u00a0Noël\u202f» – œuf…", DCS_UCS2, "Fete \" Noel \" - oeuf...", NULL },
    { "À Łódź, ﬁn `x`\t20°C", DCS_UCS2, "A Lodz, fin 'x' 20oC", NULL },
    { "fe\u0302te e\u0301te\u0301 rec\u0327u", DCS_UCS2, "fete été reçu", NULL },
    { "ΚΑΛΗ ＡＢ１", DCS_UCS2, "KAΛH AB1", NULL },
    { "1 ≠ 2", DCS_UCS2, NULL, "1 != 2" },
    { "1 =\u0338 2 e\u0302", DCS_UCS2, NULL, "1 != 2 e" },
    { "10⁴", DCS_UCS2, NULL, "104" },
    { "Привет, Юля", DCS_UCS2, NULL, "Privet, Yulya" },
    { "καλημέρα", DCS_UCS2, NULL, "KAΛHMEPA" },
    { "ok 👍🏽 ❤\ufe0f", DCS_UCS2, NULL, "ok (y) <3" },
    { "ê你好\x1b", DCS_UCS2, NULL, "e???" },
};

static void test_writing(void **state)
{
    const struct writing *row = *state;
    struct body body = body_of(row->name, (struct body_options){ 0 }), gsm = { 0 };
    struct body forced = body_of(row->name, (struct body_options){ .transliterate = true });
    const char *faithful = row->faithful ? row->faithful : row->name;

    assert_int_equal(body.parts[0].dcs, row->dcs);
    assert_text(&body, row->name);
    assert_int_equal(body_to_gsm(&body, &gsm), row->faithful != NULL);
    if (row->faithful)
        assert_text(&gsm, row->faithful);
    assert_int_equal(forced.parts[0].dcs, DCS_GSM7);
    assert_text(&forced, row->forced ? row->forced : faithful);
    body_free(&body);
    body_free(&gsm);
    body_free(&forced);
}

static const struct length {
    const char *name, *piece;
    size_t count;
    const char *tail;
    bool wide;
    size_t parts; /* 0: refused */
    uint8_t first_udl;
} LENGTHS[] = {
    { "160 septets", "a", 160, "", false, 1, 160 },
    { "161 septets", "a", 161, "", false, 2, 160 },
    { "an escape counts twice", "a", 159, "€", false, 2, 160 },
    { "an escape stays whole", "a", 152, "€1234567", false, 2, 159 },
    { "two full parts", "a", 306, "", false, 2, 160 },
    { "a wide reference takes a septet", "a", 305, "", true, 3, 160 },
    { "70 units", "你", 70, "", false, 1, 140 },
    { "71 units", "你", 71, "", false, 2, 140 },
    { "a pair stays whole", "你", 66, "😀1234", false, 2, 138 },
    { "a wide reference leaves an odd octet", "你", 71, "", true, 2, 139 },
    { "decomposed accents are composed", "e\u0301", 160, "", false, 1, 160 },
    { "255 parts", "a", 255UL * 153, "", false, 255, 160 },
    { "256 parts", "a", 255UL * 153, "a", false, 0, 0 },
    { "a megabyte", "a", 1000000, "", false, 0, 0 },
    { "bad UTF-8", "a", 3, "\xc3", false, 0, 0 },
    { "an encoded surrogate", "a", 3, "\xed\xa0\x80", false, 0, 0 },
};

static void test_length(void **state)
{
    const struct length *row = *state;
    char *text = repeated(row->piece, row->count, row->tail);
    struct body_options options = { .wide_reference = row->wide };
    struct body body = { 0 };
    struct fault fault = { 0 };

    assert_int_equal(body_count_parts(text, strlen(text), &options), row->parts);
    if (body_from_text(&body, text, strlen(text), &options, &fault))
        assert_string_equal(fault.field, "text");
    else
        assert_int_equal(body.parts[0].udl, row->first_udl);
    assert_int_equal(body.count, row->parts);
    body_free(&body);
    free(text);
}

static const struct joining {
    const char *name;
    uint8_t dcs;
    bool complete;
    struct {
        const char *header, *payload;
    } parts[2];
    const char *text;
} JOININGS[] = {
    { "split escape", 0, true, { { "0003010201", "351b" }, { "0003010202", "6521" } }, "5€!" },
    { "split pair", 8, true, { { "0003010201", "d83d" }, { "0003010202", "de00" } }, "😀" },
    { "split unit", 8, true, { { "080400010201", "4f" }, { "080400010202", "60" } }, "你" },
    { "lone surrogates", 8, true, { { "", "de00d83d0041" } }, "\ufffd\ufffdA" },
    { "unknown and dangling escapes", 0, true, { { "", "1b411b1b421b" } }, "A B " },
    { "middle missing", 0, false, { { "0003010303", "43" }, { "0003010301", "41" } }, "A[…]C" },
    { "ends missing", 0, false, { { "0003010302", "42" } }, "[…]B[…]" },
    { "index 0 is no concatenation", 0, true, { { "0003010200", "41" } }, "A" },
    { "overrunning header is ignored", 0, true, { { "00030102017005", "41" } }, "A" },
    { "Latin-1", 0xf5, true, { { "", "66ea7465" } }, "fête" },
    { "binary", 4, true, { { "", "660065" } }, NULL },
    { "port-addressed", 4, true, { { "05040b8423f0", "41" } }, NULL },
    { "compressed", 0x20, true, { { "", "41" } }, NULL },
};

static void test_joining(void **state)
{
    const struct joining *row = *state;
    struct body body = { 0 };
    for (size_t i = 0; i < COUNT_OF(row->parts) && row->parts[i].header; i++) {
        struct writer header = { 0 }, payload = { 0 };
        struct user_data part;
        hex_decode(row->parts[i].header, &header, NULL);
        hex_decode(row->parts[i].payload, &payload, NULL);
        assert_int_equal(user_data_build(&part, row->dcs, header.bytes, header.len, payload.bytes,
                                         payload.len, NULL),
                         SMC_OK);
        assert_true(body_insert(&body, &part));
        assert_false(body_insert(&body, &part));
        writer_free(&header);
        writer_free(&payload);
    }
    assert_text(&body, row->text);
    assert_int_equal(body_is_complete(&body), row->complete);
    body_free(&body);
}

static void test_every_part_repeats_the_header(void **state)
{
    (void)state;
    static const uint8_t SHIFT_TABLE[] = { 0x24, 1, 1 };
    uint8_t septets[300];
    struct body body, refused;
    struct writer joined = { 0 };

    memset(septets, 'x', sizeof septets);
    assert_int_equal(body_from_payload(&body, 0xf1, SHIFT_TABLE, 3, septets, 300, NULL, NULL),
                     SMC_OK);
    assert_int_equal(body.count, 3); /* 149 septets each */
    for (size_t i = 0; i < body.count; i++)
        assert_memory_equal(user_data_header(&body.parts[i]).next + 5, SHIFT_TABLE, 3);
    body_data(&body, &joined);
    assert_int_equal(joined.len, sizeof septets);
    assert_memory_equal(joined.bytes, septets, sizeof septets);

    assert_int_equal(body_from_payload(&refused, 8, septets, 134, septets, 20, NULL, NULL),
                     SMC_ERR_TOO_LONG);
    assert_int_equal(body_from_payload(&refused, 4, septets, 200, NULL, 0, NULL, NULL),
                     SMC_ERR_TOO_LONG);
    septets[299] = 0x80;
    assert_int_equal(body_from_payload(&refused, 0, NULL, 0, septets, 300, NULL, NULL),
                     SMC_ERR_INVALID);
    writer_free(&joined);
    body_free(&body);
}

static void test_transliteration_keeps_class_and_reference(void **state)
{
    (void)state;
    char *text = repeated("ê", 200, "");
    struct body body = body_of(text,
                               (struct body_options){ .reference = 777, .wide_reference = true }),
                gsm;
    struct concatenation place;

    for (size_t i = 0; i < body.count; i++)
        body.parts[i].dcs = 0x18;
    assert_true(body_to_gsm(&body, &gsm));
    assert_int_equal(gsm.count, 2);
    assert_int_equal(gsm.parts[1].dcs, 0x10);
    assert_true(user_data_concatenation(&gsm.parts[1], &place));
    assert_int_equal(place.reference, 777);
    body_free(&gsm);

    body.count--;
    assert_false(body_to_gsm(&body, &gsm));
    body_free(&body);
    free(text);
}

static const struct octets {
    const char *name, *bytes;
    const char *faithful; /* NULL: it passes as data */
} OCTETS[] = {
    { "Latin-1, as Asterisk sends it", "Bonne f\xeate", "Bonne fete" },
    { "data that is printable by chance", "\xde\xad\xbe\xef", NULL },
    { "ASCII that was meant as data", "PING", NULL },
    { "data with a control character", "\x01 f\xeate", NULL },
};

static void test_octets(void **state)
{
    const struct octets *row = *state;
    struct body body, gsm = { 0 };
    assert_int_equal(body_from_payload(&body, 0xf5, NULL, 0, (const uint8_t *)row->bytes,
                                       strlen(row->bytes), NULL, NULL),
                     SMC_OK);
    assert_int_equal(body_is_writing(&body), row->faithful != NULL);
    assert_int_equal(body_to_gsm(&body, &gsm), row->faithful != NULL);
    if (row->faithful) {
        assert_text(&gsm, row->faithful);
        assert_int_equal(gsm.parts[0].dcs, 0xf1);
    }
    body_free(&body);
    body_free(&gsm);
}

static char *random_text(uint64_t *seed)
{
    static const uint32_t PALETTE[] = { 'a', 'Z',  ' ',  '@',  U'é',  U'€',
                                        '{', '\n', U'Ç', U'ç', U'你', U'😀' };
    struct writer text = { 0 };
    size_t colours = 1 + unit_random(seed) % COUNT_OF(PALETTE);
    for (size_t left = unit_random(seed) % 600; left > 0; left--)
        unicode_write(&text, PALETTE[unit_random(seed) % colours]);
    return writer_string(&text);
}

static void test_any_text_comes_back_from_shuffled_parts(void **state)
{
    (void)state;
    uint64_t seed = 23038;
    for (int round = 0; round < 600; round++) {
        char *text = random_text(&seed);
        struct body sent = body_of(text, (struct body_options){ .wide_reference = round % 2 }),
                    got = { 0 };
        while (got.count < sent.count) {
            assert_false(body_is_complete(&got));
            body_insert(&got, &sent.parts[unit_random(&seed) % sent.count]);
        }
        assert_true(body_is_complete(&got));
        assert_text(&got, text);

        /* A telephone that shows the parts one by one loses no character either. */
        struct writer one_by_one = { 0 };
        for (size_t i = 0; i < sent.count; i++)
            assert_true(user_data_text(&sent.parts[i], &one_by_one));
        assert_int_equal(one_by_one.len, strlen(text));
        writer_free(&one_by_one);
        body_free(&sent);
        body_free(&got);
        free(text);
    }
}

/* A character set without accents gets a letter of the same case: c for ç, and not C. */
static void test_stand_ins_keep_their_case(void **state)
{
    (void)state;
    int compared = 0;
    for (uint32_t letter = U'À'; letter <= U'ž'; letter++) {
        struct writer text = { 0 }, shown = { 0 };
        unicode_write(&text, letter);
        if (utf8proc_islower((int32_t)letter) && letter != U'ŉ' &&
            charset_encode("GB2312", writer_string(&text), &shown, NULL) == SMC_OK &&
            shown.bytes[0] < 0x80) {
            assert_in_range(shown.bytes[0], 'a', 'z');
            compared++;
        }
        writer_free(&text);
        writer_free(&shown);
    }
    assert_true(compared > 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_stand_ins_keep_their_case),
        cmocka_unit_test(test_every_part_repeats_the_header),
        cmocka_unit_test(test_transliteration_keeps_class_and_reference),
        cmocka_unit_test(test_any_text_comes_back_from_shuffled_parts),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, WRITINGS, test_writing);
    RUN_TABLE(failures, OCTETS, test_octets);
    RUN_TABLE(failures, LENGTHS, test_length);
    RUN_TABLE(failures, JOININGS, test_joining);
    return failures;
}
