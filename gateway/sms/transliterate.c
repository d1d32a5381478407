#include "gateway/sms/transliterate.h"

#include <uchar.h>
#include <utf8proc.h>

#include "gateway/base/memory.h"
#include "gateway/sms/gsm7.h"
#include "gateway/sms/unicode.h"

enum { DECOMPOSITION_MAX = 18 }; /* the longest in Unicode */

struct stand_in {
    const char32_t *characters; /* any one of them */
    const char32_t *text;       /* from the GSM alphabet */
};

/* Beyond what Unicode's decompositions give. The Greek capitals are those that the alphabet
 * leaves out because Latin ones look the same. */
static const struct stand_in FAITHFUL[] = {
    { U"ç", U"Ç" },
    { U"‘’‚‛′‹›`´ʼʹʻ", U"'" },
    { U"“”„‟″«»", U"\"" },
    { U"‐‑‒–—―−⁃•·", U"-" },
    { U"…", U"..." },
    { U"\t", U" " },
    { U"\u2028\u2029", U"\n" },
    { U"\u00ad\u200b\u2060\ufeff\u200e\u200f\ufe0e\ufe0f", U"" },
    { U"œ", U"oe" },
    { U"Œ", U"OE" },
    { U"ẞ", U"SS" },
    { U"ł", U"l" },
    { U"Ł", U"L" },
    { U"đð", U"d" },
    { U"ĐÐ", U"D" },
    { U"þ", U"th" },
    { U"Þ", U"Th" },
    { U"ħ", U"h" },
    { U"Ħ", U"H" },
    { U"ı", U"i" },
    { U"ŀ", U"l" },
    { U"Ŀ", U"L" },
    { U"ő", U"ö" },
    { U"Ő", U"Ö" },
    { U"ű", U"ü" },
    { U"Ű", U"Ü" },
    { U"°º", U"o" },
    { U"ª", U"a" },
    { U"×", U"x" },
    { U"÷⁄∕", U"/" },
    { U"±", U"+/-" },
    { U"≤", U"<=" },
    { U"≥", U">=" },
    { U"²", U"^2" },
    { U"³", U"^3" },
    { U"¼", U" 1/4" },
    { U"½", U" 1/2" },
    { U"¾", U" 3/4" },
    { U"©", U"(c)" },
    { U"®", U"(R)" },
    { U"™", U"(TM)" },
    { U"№", U"No" },
    { U"µ", U"u" },
    { U"→", U"->" },
    { U"←", U"<-" },
    { U"¦", U"|" },
    { U"ˆ", U"^" },
    { U"˜", U"~" },
    { U"Α", U"A" },
    { U"Β", U"B" },
    { U"Ε", U"E" },
    { U"Ζ", U"Z" },
    { U"Η", U"H" },
    { U"Ι", U"I" },
    { U"Κ", U"K" },
    { U"Μ", U"M" },
    { U"Ν", U"N" },
    { U"Ο", U"O" },
    { U"Ρ", U"P" },
    { U"Τ", U"T" },
    { U"Υ", U"Y" },
    { U"Χ", U"X" },
};

static const struct stand_in LOOSE[] = {
    { U"≠", U"!=" },
    { U"≈", U"~" },
    { U"¢", U"c" },
    { U"₹", U"INR" },
    { U"₽", U"RUB" },
    { U"‰", U"o/oo" },
    { U"⇒", U"=>" },
    { U"↔", U"<->" },
    { U"★☆⭐∗", U"*" },
    { U"。", U"." },
    { U"、", U"," },
    { U"「」『』《》", U"\"" },
    { U"【", U"[" },
    { U"】", U"]" },
    { U"✓✔✅", U"OK" },
    { U"☺🙂😊", U":)" },
    { U"😀😃😄😁😂", U":D" },
    { U"😉", U";)" },
    { U"☹🙁😞", U":(" },
    { U"😢😭", U":'(" },
    { U"😛😜", U":P" },
    { U"❤♥", U"<3" },
    { U"👍", U"(y)" },
    { U"🏻🏼🏽🏾🏿", U"" },
    { U"ґ", U"g" },
    { U"є", U"ye" },
    { U"і", U"i" },
    { U"ї", U"yi" },
    { U"ј", U"j" },
    { U"ŋ", U"ng" },
    { U"ə", U"e" },
};

/* U+0430 to U+044F. */
static const char32_t *const CYRILLIC[] = {
    U"a",  U"b",  U"v",  U"g",    U"d", U"e", U"zh", U"z", U"i",  U"y",  U"k",
    U"l",  U"m",  U"n",  U"o",    U"p", U"r", U"s",  U"t", U"u",  U"f",  U"kh",
    U"ts", U"ch", U"sh", U"shch", U"",  U"y", U"'",  U"e", U"yu", U"ya",
};

static const char32_t *look_up(const struct stand_in *table, size_t count, uint32_t character)
{
    for (size_t i = 0; i < count; i++)
        for (const char32_t *c = table[i].characters; *c; c++)
            if (*c == character)
                return table[i].text;
    return NULL;
}

static bool write_stand_in(const char32_t *text, bool capital, struct writer *out)
{
    if (!text)
        return false;
    for (size_t i = 0; text[i]; i++)
        gsm7_from_char(capital && !i ? (uint32_t)utf8proc_toupper((int32_t)text[i]) : text[i], out);
    return true;
}

/* Not the overlays, which turn a sign into its opposite. */
static bool is_accent(uint32_t character)
{
    return character >= 0x300 && character <= 0x36f && (character < 0x334 || character > 0x338);
}

static bool write_faithful(uint32_t character, struct writer *out)
{
    return gsm7_from_char(character, out) || is_accent(character) ||
           write_stand_in(look_up(FAITHFUL, COUNT_OF(FAITHFUL), character), false, out);
}

static bool write_loose(uint32_t character, struct writer *out)
{
    uint32_t lower = (uint32_t)utf8proc_tolower((int32_t)character);
    utf8proc_category_t category = utf8proc_category((int32_t)character);

    if (write_faithful(character, out) || category == UTF8PROC_CATEGORY_CF)
        return true;
    if (character >= U'α' && character <= U'ω')
        return write_faithful((uint32_t)utf8proc_toupper((int32_t)character), out);
    if (lower >= U'а' && lower <= U'я')
        return write_stand_in(CYRILLIC[lower - U'а'], lower != character, out);
    return write_stand_in(look_up(LOOSE, COUNT_OF(LOOSE), lower), lower != character, out);
}

/* Other decompositions can change the meaning: 10⁴ is not 104. */
static bool decomposes_faithfully(uint32_t character)
{
    utf8proc_category_t category = utf8proc_category((int32_t)character);
    bool is_full_width = character >= 0xff01 && character <= 0xff5e;
    return is_full_width || category == UTF8PROC_CATEGORY_LU || category == UTF8PROC_CATEGORY_LL ||
           category == UTF8PROC_CATEGORY_LT || category == UTF8PROC_CATEGORY_LM ||
           category == UTF8PROC_CATEGORY_ZS;
}

static bool write_decomposed(uint32_t character, bool (*write)(uint32_t, struct writer *),
                             struct writer *out)
{
    int32_t pieces[DECOMPOSITION_MAX];
    ssize_t count = utf8proc_decompose_char((int32_t)character, pieces, DECOMPOSITION_MAX,
                                            UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, NULL);
    size_t start = out->len;
    bool written = count > 0 && count <= DECOMPOSITION_MAX;

    for (ssize_t i = 0; written && i < count; i++)
        written = write((uint32_t)pieces[i], out);
    if (!written)
        out->len = start;
    return written;
}

bool transliterate_char(uint32_t character, enum transliteration how, struct writer *septets)
{
    if (write_faithful(character, septets) ||
        (decomposes_faithfully(character) && write_decomposed(character, write_faithful, septets)))
        return true;
    if (how == TRANSLITERATE_FAITHFUL)
        return false;
    if (!write_loose(character, septets) && !write_decomposed(character, write_loose, septets))
        writer_u8(septets, '?');
    return true;
}

bool transliterate_text(const char *text, size_t len, enum transliteration how,
                        struct writer *septets)
{
    struct writer composed = { 0 };
    unicode_compose(text, len, &composed);

    struct reader rest = { composed.bytes, composed.len };
    size_t start = septets->len;
    bool written = true;
    for (uint32_t character; written && unicode_read(&rest, &character);)
        written = transliterate_char(character, how, septets);
    if (!written)
        septets->len = start;
    writer_free(&composed);
    return written;
}
