/* smcgw-page - lays messages out as fax pages, for smcgw-channel. It is a program of its own so
 * that fonts take none of a worker's memory, and no text can crash or stall a worker.
 *
 * Standard input: {"font", "language", "letters": [{"from", "to", "date", "text"}]}.
 * Standard output, which must be a file: a TIFF with as many whole letters as a call takes, and
 * empty if the first is too long. Each page's PageNumber counts within its letter. */
#include <err.h>
#include <fontconfig/fontconfig.h>
#include <jansson.h>
#include <unistd.h>

#include "channels/page/layout.h"
#include "channels/page/sheet.h"

enum { CALL_PAGES_MAX = 20 };

static void print_letter(struct sheet *sheet, const struct layout *layout, TIFF *document)
{
    for (unsigned page = 0; page < layout_pages(layout); page++) {
        sheet_clear(sheet);
        layout_draw(layout, page);
        if (!sheet_write(sheet, document, page, layout_pages(layout)))
            errx(1, "cannot write the page");
    }
}

static struct letter read_letter(json_t *order, json_t *item)
{
    struct letter letter;
    if (json_unpack(order, "{ss ss}", "font", &letter.font, "language", &letter.language) ||
        json_unpack(item, "{ss ss ss ss}", "from", &letter.from, "to", &letter.to, "date",
                    &letter.date, "text", &letter.text))
        errx(2, "a field is missing");
    return letter;
}

int main(void)
{
    json_t *order = json_loadf(stdin, 0, NULL), *letters = json_object_get(order, "letters");
    if (json_array_size(letters) == 0)
        errx(2, "this program is run by smcgw-channel, with letters as JSON on its standard input");
    FcFontSet *fonts = FcConfigGetFonts(NULL, FcSetSystem);
    if (!fonts || fonts->nfont == 0)
        errx(3, "no font is installed");

    struct sheet sheet = sheet_new();
    TIFF *document = NULL;
    unsigned pages = 0;
    for (size_t i = 0; i < json_array_size(letters) && pages <= CALL_PAGES_MAX; i++) {
        struct letter letter = read_letter(order, json_array_get(letters, i));
        struct layout *layout = layout_new(sheet.pen, &letter);
        pages += layout_pages(layout);
        if (pages <= CALL_PAGES_MAX) {
            document = document ? document : TIFFFdOpen(STDOUT_FILENO, "standard output", "w");
            if (!document)
                errx(1, "standard output is not a file");
            print_letter(&sheet, layout, document);
        }
        layout_free(layout);
    }
    if (document)
        TIFFClose(document);
    /* Pango and fontconfig keep their caches for good, which a leak check would report. */
    _exit(0);
}
