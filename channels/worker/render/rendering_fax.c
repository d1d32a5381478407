#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

#include "channels/worker/render/rendering.h"
#include "channels/worker/render/tool.h"
#include "gateway/locale/catalogue.h"
#include "gateway/process/sibling.h"
#include "gateway/sms/unicode.h"

enum { PRINT_LIMIT_MS = 60 * 1000, DOCUMENT_MAX = 16 << 20 };

static json_t *date_of(const struct timestamp *stamp, const char *language)
{
    struct moment sent = catalogue_moment(language, PHRASE_PAGE_DAY, stamp);
    return json_sprintf("%s %s", sent.day, sent.time);
}

/* Control characters and skin tones would be drawn as boxes, and NUL would end the text. */
static json_t *printable(struct reader text)
{
    struct writer kept = { 0 };
    for (uint32_t character; unicode_read(&text, &character);) {
        bool control =
            character < ' ' && character != '\n' && character != '\r' && character != '\t';
        if (character < 0x1f3fb || character > 0x1f3ff)
            unicode_write(&kept, control ? ' ' : character);
    }
    json_t *string = json_string(writer_string(&kept));
    writer_free(&kept);
    return string;
}

/* NULL for binary data. */
static json_t *letter_for(const struct rendering *rendering, const struct piece *piece)
{
    struct writer text = { 0 };
    if (!body_text(&piece->body, &text))
        return NULL;
    json_t *letter = json_pack("{ss ss so so}", "from", piece->sender, "to", rendering->recipient,
                               "date", date_of(&piece->sent_at, rendering->language), "text",
                               printable((struct reader){ text.bytes, text.len }));
    writer_free(&text);
    return letter;
}

static bool is_pending(const struct piece *piece)
{
    return !piece->resting && !piece->made && piece->failure == CAUSE_NONE;
}

static json_t *gather_letters(struct rendering *rendering)
{
    static const struct fault binary = { SMC_ERR_UNSUPPORTED, .detail = "binary data has no page" };
    json_t *letters = json_array();
    for (size_t i = 0; i < rendering->count; i++) {
        struct piece *piece = &rendering->pieces[i];
        if (is_pending(piece) && json_array_append_new(letters, letter_for(rendering, piece)) != 0)
            piece_fail(piece, &binary);
    }
    return letters;
}

static enum smc_err run_printer(struct rendering *rendering, json_t *letters, struct fault *fault)
{
    json_t *order = json_pack("{ss ss sO}", "font", rendering->config->fax.font, "language",
                              rendering->language, "letters", letters);
    char *input = json_dumps(order, JSON_COMPACT), *path = process_sibling_path("page");
    const struct tool printer = { (const char *[]){ path, NULL }, PRINT_LIMIT_MS, DOCUMENT_MAX,
                                  &rendering->cancelled };
    enum smc_err err = fault_set(fault, SMC_ERR_INVALID, NULL, "fax.font is not UTF-8");
    if (input)
        err = tool_run(&printer, (struct reader){ (uint8_t *)input, strlen(input) },
                       &rendering->document, fault);
    free(path);
    free(input);
    json_decref(order);
    if (!err && scratch_size(&rendering->document) == 0)
        err = fault_set(fault, SMC_ERR_TOO_LONG, NULL, "it needs more pages than a fax call takes");
    return err;
}

/* The document has the first so many letters, and each page says how long its letter is. */
static void share_out_pages(struct rendering *rendering, TIFF *document)
{
    uint16_t page, pages;
    tdir_t first = 0, count = TIFFNumberOfDirectories(document);
    for (size_t i = 0; i < rendering->count && first < count; i++) {
        struct piece *piece = &rendering->pieces[i];
        if (!is_pending(piece))
            continue;
        if (!TIFFSetDirectory(document, first) ||
            !TIFFGetField(document, TIFFTAG_PAGENUMBER, &page, &pages))
            return;
        piece->made = true;
        piece->rendition.pages = pages;
        first += pages;
    }
}

static enum smc_err print_letters(struct rendering *rendering, json_t *letters, struct fault *fault)
{
    enum smc_err err = run_printer(rendering, letters, fault);
    if (err)
        return err;
    TIFF *document = TIFFOpen(rendering->document.path, "r");
    if (!document)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "smcgw-page wrote no TIFF");
    rendering->rendition.document = rendering->document.path;
    share_out_pages(rendering, document);
    TIFFClose(document);
    return SMC_OK;
}

void rendering_print(struct rendering *rendering)
{
    struct fault fault;
    json_t *letters = gather_letters(rendering);
    bool failed = json_array_size(letters) > 0 && print_letters(rendering, letters, &fault);
    json_decref(letters);
    for (size_t i = 0; i < rendering->count && failed; i++) {
        if (!is_pending(&rendering->pieces[i]))
            continue;
        piece_fail(&rendering->pieces[i], &fault);
        failed = fault.code != SMC_ERR_TOO_LONG; /* that was about the first letter alone */
    }
}
